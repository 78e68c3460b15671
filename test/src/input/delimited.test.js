const assert = require("node:assert/strict");
const { seededRandom } = require("../../../dist/src/core/random");
const { near } = require("../../support/checks");
const { readContent } = require("../../support/files");
const { sampled, sine } = require("../../support/signals");

const COUNT = 600;
const wave = (time) => 512 + sine(1.2, 80)(time);
const a = sampled(100, COUNT / 100, (time) => Number(wave(time).toFixed(2)));
const b = a.map((value) => Number((value / -4).toFixed(2)));
const lines = (format) => a.map((_, i) => format(i)).join("\n");
const clean = `time,vata,pitta\n${lines((i) => `${i / 100},${a[i]},${b[i]}`)}\n`;
const clock = (seconds) => new Date(1000 * seconds + 0.5).toISOString();

describe("delimited text", () => {
  const european = clean.replaceAll(",", ";").replaceAll(".", ",");
  const SAVED = {
    "with tabs and CRLF": clean.replaceAll(",", "\t").replaceAll("\n", "\r\n"),
    "with spaces and CR": clean.replaceAll(",", "   ").replaceAll("\n", "\r"),
    "with bars": clean.replaceAll(",", " | "),
    "with quoted decimal commas": european.replace(/[^;\n]+/g, '"$&"').replaceAll(";", ","),
    "with Excel's sep line and a BOM": `\uFEFFsep=;\n${european}`,
    "in UTF-16": Buffer.from(`\uFEFF${clean}`, "utf16le"),
    "in big-endian UTF-16 without a BOM": Buffer.from(clean, "utf16le").swap16(),
    "in a legacy code page": Buffer.from(`Messung für Müller\n${clean}`, "latin1"),
    "with title, comment, unit and blank rows": `Pulse study 7\nDate,2024\n\n${clean.replace("\n", "\ns,mV,mV\n").replace("\n3,", "\n# moved, 3\n\n,,\n3,")}Total,1,2\n`,
    "with negatives in brackets": clean.replace(/-([\d.]+)/g, "($1)"),
    "with terminal colours": clean.replace(/^.+$/gm, "\x1b[32m$&\x1b[0m"),
    "with month names": `when;vata;pitta\n${lines((i) => `Nov 14, 2023 ${clock(i / 100).slice(11, 23)};${a[i]};${b[i]}`)}`,
    "with trailing separators": clean.replaceAll("\n", ",,\n"),
    "with numpy's heading": `# ${clean}`,
    "with half a last line": `${clean}6,51`,
    "with an index, and the time last in µs": `No.,vata,pitta,Time (µs)\n${lines((i) => `${i + 1},${a[i]},${b[i]},${i * 10_000}`)}`,
    "with an unnamed index and unhelpfully named ms": `,vata,timer2,pitta\n${lines((i) => `${i},${a[i]},${5000 + i * 10},${b[i]}`)}`,
    "with ns since 1970": `stamp,vata,pitta\n${lines((i) => `${1_700_000_000_000_000_000n + BigInt(i) * 10_000_000n},${a[i]},${b[i]}`)}`,
    "with dates over midnight": `when,vata,pitta\n${lines((i) => `${clock(86_397 + i / 100)},${a[i]},${b[i]}`)}`,
    "with clock times in whole seconds": `when,vata,pitta\n${lines((i) => `${clock(Math.floor(5.37 + i / 100)).slice(11, 19)},${a[i]},${b[i]}`)}`,
    "with stamps in bursts": `t_ms,vata,pitta\n${lines((i) => `${Math.ceil((i + 1) / 8) * 80},${a[i]},${b[i]}`)}`,
    "with bursts and a stall that catches up": `t_ms,vata,pitta\n${lines((i) => `${i > 300 && i < 360 ? 3600 : Math.ceil((i + 1) / 8) * 80},${a[i]},${b[i]}`)}`,
    "with jitter": `t_ms,vata,pitta\n${lines((i) => `${10 * i + 6 * seededRandom(i).uniform()},${a[i]},${b[i]}`)}`,
    "with the rate in a comment": `# Sampling rate: 100 Hz\nvata,pitta\n${lines((i) => `${a[i]},${b[i]}`)}`,
  };
  for (const [name, content] of Object.entries(SAVED)) {
    it(`reads a file ${name}`, async () => {
      const { rate, channels, gaps } = await readContent(content);
      near(rate, 100, 0.1, "rate");
      assert.deepEqual({ channels, gaps }, { channels: { vata: a, pitta: b }, gaps: [] });
    });
  }

  it("reads one column, or one line, as the channel pulse", async () => {
    for (const content of [
      a.join("\n"),
      `PPG\n${a.join("\n").replaceAll(".", ",")}`,
      `${a.join("\t")}\t`,
      a.join(", "),
      JSON.stringify(a),
    ]) {
      assert.deepEqual((await readContent(content, { rate: 100 })).channels, { pulse: a });
    }
  });

  it("picks columns by loose name or number, and names bare ones", async () => {
    assert.deepEqual((await readContent(clean, { channels: [" PITTA", 2] })).channels, { PITTA: b, vata: a });
    assert.deepEqual(
      (
        await readContent(
          lines((i) => `${a[i]} ${b[i]}`),
          { rate: 100, channels: ["ear", "toe"] },
        )
      ).channels,
      { ear: a, toe: b },
    );
    await assert.rejects(
      readContent(clean, { channels: ["kapha"] }),
      /no column "kapha".*"time", "vata", "pitta"/,
    );
  });

  it("bridges skipped times, missing cells and garbage, and says so", async () => {
    const rows = clean.split("\n");
    rows[301] = "3,,NaN";
    rows[401] = "\u0001garbage";
    rows.splice(101, 50);
    const { channels, gaps, notes } = await readContent(rows.join("\n"));
    near(
      gaps.map(({ from, to }) => [from, to]),
      [
        [1, 1.5],
        [3, 3.01],
        [4, 4.01],
      ],
      1e-9,
    );
    assert.deepEqual(channels.vata.slice(401), a.slice(401));
    near(channels.vata[300], (a[299] + a[301]) / 2, 1e-9);
    assert.match(notes.join(), /garbage.*skip in 2 places|skip in 2 places.*garbage/);
  });

  it("keeps the heading when the first row is damaged", async () => {
    const { channels, notes } = await readContent(clean.replace("\n0,", "\nabout 0,"));
    assert.deepEqual(channels, { vata: a.slice(1), pitta: b.slice(1) });
    assert.match(notes.join(), /line 2: "about 0/);
  });

  it("leaves out the stale buffer that a capture begins with, and says so", async () => {
    const { rate, channels, notes } = await readContent(
      `ms,x\n${lines((i) => `${i < 120 ? 0 : Math.ceil((i - 119) / 4) * 40},${a[i]}`)}`,
    );
    assert.deepEqual([rate, channels.pulse], [100, a.slice(120)]);
    assert.match(notes.join(), /first 120 samples/);
  });

  it("finds a real gap among bursts", async () => {
    const { rate, gaps } = await readContent(
      `ms,x\n${lines((i) => `${Math.ceil((i + 1) / 8) * 80 + (i >= 320 ? 2000 : 0)},${a[i]}`)}`,
    );
    near([rate, gaps.length, gaps[0].from, gaps[0].to], [100, 1, 3.2, 5.2], 0.1);
  });

  it("puts uneven samples on an even grid", async () => {
    const random = seededRandom(1);
    let time = 0;
    const { rate, channels } = await readContent(
      `seconds,x\n${lines((i) => `${i ? (time += 0.015 + 0.035 * random.uniform()) : 0},${wave(time)}`)}`,
    );
    near(
      channels.pulse,
      channels.pulse.map((_, i) => wave(i / rate)),
      1.5,
    );
  });

  it("names what is ambiguous, and the setting for it", async () => {
    await assert.rejects(readContent(a.join("\n")), /no time column.*option "rate"/);
    await assert.rejects(readContent(`index,x\n${lines((i) => `${i},${a[i]}`)}`), /option "rate"/);
    const commas = lines((i) => `${Math.round(a[i])},${1 + seededRandom(i).below(99)}`);
    await assert.rejects(readContent(commas, { rate: 100 }), /option "decimal"/);
    assert.equal(
      Object.keys((await readContent(commas, { rate: 100, decimal: "point" })).channels).length,
      2,
    );
    for (const heading of ["time,value", "Time (s),Heart rate"])
      await assert.rejects(
        readContent(`${heading}\n${lines((i) => `${i},${70 + (i % 7)}`)}`),
        /series of heart rates/,
      );
    await assert.rejects(readContent(`time,x\n${lines((i) => `${9 - i / 100},${a[i]}`)}`), /backwards/);
    await assert.rejects(readContent(""), /empty/);
    await assert.rejects(readContent("just\nwords"), /No rows of numbers/);
  });
});
