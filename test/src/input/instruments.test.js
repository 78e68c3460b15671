const assert = require("node:assert/strict");
const { readRecordFile } = require("../../../dist/src");
const { near } = require("../../support/checks");
const { checkedLine, edfFile, frameLine, readContent, workbook, writeFiles } = require("../../support/files");

const x = Array.from({ length: 40 }, (_, i) => 500 + ((i * i) % 17) + 0.5);
const y = x.map((value) => -value);
const lines = (format, from = 0, to = x.length) =>
  x
    .slice(from, to)
    .map((_, i) => format(from + i))
    .join("\r\n") + "\r\n";
const essentials = ({ rate, channels }) => ({ rate, channels });

describe("instrument formats", () => {
  it("xlsx: the first sheet with samples, with a time column last or styled as a clock", async () => {
    const sheets = {
      Cover: [["A study"]],
      Data: [["Subject 3"], ["v", "p", "k", "t"], ...x.map((value, i) => [value, y[i], 7 * value, i / 200])],
      Clock: [["at", null, "x"], ...x.map((value, i) => [{ time: 0.5 + i / 50 / 86_400 }, null, value])],
    };
    assert.deepEqual(essentials(await readContent(workbook(sheets))), {
      rate: 200,
      channels: { v: x, p: y, k: x.map((value) => 7 * value) },
    });
    assert.deepEqual(essentials(await readContent(workbook(sheets), { sheet: "clock" })), {
      rate: 50,
      channels: { pulse: x },
    });
    await assert.rejects(readContent(workbook(sheets), { sheet: "9" }), /"Cover", "Data", "Clock"/);
    await assert.rejects(readContent(workbook(sheets).subarray(0, 300)), /cut short/);
  });

  it("LabVIEW: with no, one or many X columns, and several segments", async () => {
    const segment = (names) =>
      `\t\r\nChannels\t2\t\r\nSamples\t20\t20\r\nX0\t0\t0\r\nDelta_X\t0,001\t0,001\r\n***End_of_Header***\t\r\nX_Value\t${names}\tComment\r\n`;
    const file = (names, row) =>
      `LabVIEW Measurement\t\r\nWriter_Version\t2\r\nSeparator\tTab\r\nDecimal_Separator\t,\r\n***End_of_Header***\t\r\n***Start_Special***\r\n1\t2\t3\r\n***End_Special***\r\n${segment(names)}${lines(row, 0, 20)}${segment(names)}${lines(row, 20)}`.replaceAll(
        ".",
        ",",
      );
    for (const content of [
      file("a\tb", (i) => `\t${x[i]}\t${y[i]}`),
      file("a\tb", (i) => `${i / 1000}\t${x[i]}\t${y[i]}\tnote`),
      file("a\tX_Value\tb", (i) => `${(i % 20) / 1000}\t${x[i]}\t${i / 1000}\t${y[i]}`),
    ]) {
      assert.deepEqual(essentials(await readContent(content)), { rate: 1000, channels: { a: x, b: y } });
    }
  });

  it("LabChart: comments are dropped, and blocks joined by a gap", async () => {
    const header =
      "Interval=\t5 ms\r\nTimeFormat=\tStartOfBlock\r\nChannelTitle=\tEar\tToe\r\nRange=\t2 V\t2 V\r\n";
    const block = header + lines((i) => `${i / 200}\t${x[i]}\t${y[i]}${i % 9 ? "" : "\t#* cuff 2"}`);
    assert.deepEqual(essentials(await readContent(block)), { rate: 200, channels: { Ear: x, Toe: y } });
    near(
      (await readContent(block + block)).gaps.map(({ from, to }) => [from, to]),
      [[0.2, 0.25]],
      1e-9,
    );
    await assert.rejects(readContent(block + block.replace("5 ms", "1 ms")), /another Interval/);
  });

  it("AcqKnowledge: with and without a time column", async () => {
    const header = "run 1.acq\r\n0.5 msec/sample\r\n2 channels\r\nPPG, left\r\nVolts\r\nECG\r\nmV\r\n";
    for (const body of [
      `min\tCH1\tCH40\t\r\n\t40\t40\t\r\n${lines((i) => `${i / 120_000}\t${x[i]}\t${y[i]}\t`)}`,
      `CH1,CH2,\r\n40,40,\r\n${lines((i) => `${x[i]},${y[i]},`)}`,
    ]) {
      assert.deepEqual(essentials(await readContent(header + body)), {
        rate: 2000,
        channels: { "PPG, left": x, ECG: y },
      });
    }
  });

  it("EDF+: scaling, mixed rates, an interruption and a cut file", async () => {
    const signals = [
      { label: "Slow", count: 2 },
      { label: "Pleth", count: 4 },
      { label: "EDF Annotations", count: 8 },
    ];
    const file = edfFile(
      signals,
      [
        [[0, 0], [-1000, 0, 500, 1000], "+0\x14\x14"],
        [[0, 0], [50, 50, 50, 50], "+2\x14\x14"],
      ],
      "EDF+D",
    );
    const { rate, channels, gaps, notes } = await readContent(file);
    near(
      [rate, channels.pulse.slice(0, 4), channels.pulse.slice(8), gaps[0].from, gaps[0].to],
      [4, [-10, 10, 20, 30], [11, 11, 11, 11], 1, 2],
      1e-9,
    );
    assert.match(notes.join(), /Slow at 2 Hz/);
    await assert.rejects(readContent(file, { channels: [1, 2] }), /share one sample rate/);
    assert.match((await readContent(file.subarray(0, -3))).notes.join(), /1 of its 2/);
  });

  it("WFDB: formats 16 and 212, with offsets, gains, baselines and missing samples", async () => {
    const header =
      "# made by hand\nr 3 125/1000 3\na.dat 16+2 10(100)/mmHg 16 0 0 0 0 Radial ABP\nb.dat 212 0 12 5 0 0 0 PLETH\nb.dat 212 2/mV 12 0 0 0 0 II\n";
    // 212 packs the pairs (205, -2), (-2048, 2047) and (-195, 4).
    const path = writeFiles({
      "r.hea": header,
      "a.dat": Buffer.from(Int16Array.of(99, 110, -32768, 130).buffer),
      "b.dat": Buffer.from("cdf0fe0078ff3d0f04", "hex"),
    });
    const { rate, channels, gaps } = await readRecordFile(path);
    assert.deepEqual(
      { rate, channels },
      { rate: 125, channels: { "Radial ABP": [1, 2, 3], PLETH: [1, 0, -1], II: [-1, 1023.5, 2] } },
    );
    near([gaps[0].from, gaps[0].to], [0.008, 0.016], 1e-12);
    await assert.rejects(readContent(header), /a\.dat: it does not exist/);
    await assert.rejects(readContent(header.replace("a.dat", "../a.dat")), /own folder/);
  });

  it("terminal captures: stamped, named and our own frames", async () => {
    const stamp = (i) => new Date(Date.UTC(2024, 0, 1, 9) + 20 * i).toISOString();
    const captures = [
      `Booting\r\n${lines((i) => `${stamp(i).slice(11, 23)} -> ir:${x[i]},red:${y[i]}`)}`,
      lines((i) => `[${stamp(i).slice(0, 23).replace("T", " ")}] ir=${x[i]} red=${y[i]}`),
    ];
    for (const content of captures)
      assert.deepEqual(essentials(await readContent(content)), { rate: 50, channels: { ir: x, red: y } });
    const frames =
      checkedLine("#pulse version=1 rate=500 channels=a,b skew_us=0,100 ") +
      [0, 2, 4]
        .map((counter) =>
          frameLine(counter, [
            [7, 9],
            [5, 3],
          ]),
        )
        .join("");
    assert.deepEqual(essentials(await readContent(frames)), {
      rate: 500,
      channels: { a: [7, 5, 7, 5, 7, 5], b: [9, 3, 9, 3, 9, 3] },
    });
  });
});
