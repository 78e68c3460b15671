// What the study's page shows of a file before it is stored, and what a person's corrections do to a batch.
const assert = require("node:assert/strict");
const { simulate } = require("../../dist/src");
const { memoryBytes } = require("../../dist/src/input/bytes");
const { wholeRecord } = require("../../dist/src/input/read-records");
const { openAsRead } = require("../../dist/src/study/files/open-as-read");
const { previewFile } = require("../../dist/src/study/files/preview");
const { near } = require("../support/checks");

const RATE = 100;
const BPM = 72;
const { pulse: wave } = simulate({ seconds: 20, rate: RATE, bpm: BPM, offset: 512, gains: [200] }).record
  .channels;
const samples = wave.map(Math.round);
const drift = (i) => Math.round(300 + 40 * Math.sin(i / 170));

const fileOf = (titles, row, name = "rest_s1.csv") =>
  memoryBytes(Buffer.from([...titles, ...samples.map(row)].join("\n")), name);
const bare = fileOf([], (x) => x);
const stating = (rate) => fileOf([`# sample rate: ${rate} Hz`], (x) => x);
const timed = fileOf(["time_ms,ppg,pulse_bpm"], (x, i) => [10 * i, x, 97 + (i % 2)]);
const unnamed = fileOf([`# sample rate: ${RATE} Hz`], (x, i) => [drift(i), x]);

const preview = (bytes, reading, remembered = []) => previewFile(bytes, reading, remembered);
const corrected = async (bytes, change) => preview(bytes, { ...(await preview(bytes)).reading, ...change });
const rolesIn = ({ columns }) => columns.map(({ label, role }) => `${label}: ${role}`);
const added = async (bytes, { reading }) => wholeRecord(await openAsRead(bytes, reading));

describe("the preview of a file", () => {
  it("has each column's start and role, the rate with its origin, and the pulse rate", async () => {
    const shown = await preview(timed);
    assert.deepEqual(rolesIn(shown), ["time_ms: time", "ppg: pulse", "pulse_bpm: other"]);
    assert.deepEqual([shown.ownRate, shown.rateColumn], [RATE, "time_ms"]);
    const [time, ppg, device] = shown.columns;
    assert.deepEqual([time.trace[1][0], Math.max(...device.trace[1]), device.bpm], [0, 98, undefined]);
    assert.equal(Math.max(...ppg.trace[1]), Math.max(...samples.slice(0, 6 * RATE + 1)));
    near(ppg.bpm, BPM, 2);
    assert.equal((await preview(stating(RATE))).rateColumn, undefined);
  });

  it("draws a file that has no rate, and gives it no pulse rate until it has one", async () => {
    const { ownRate, columns, problem } = await preview(bare);
    assert.deepEqual([ownRate, problem, columns[0].bpm], [undefined, undefined, undefined]);
    assert.ok(columns[0].trace[1].length > 100);
    near((await corrected(bare, { rate: 1.5 * RATE })).columns[0].bpm, 1.5 * BPM, 3);
  });

  it("gives each column its own pulse rate, in whatever order they were picked", async () => {
    const { columns } = await corrected(unnamed, { channels: "2, 1" });
    assert.equal(columns[0].bpm, null);
    near(columns[1].bpm, BPM, 2);
  });

  it("keeps the columns beside a fault, so that it can be undone", async () => {
    const shown = await corrected(timed, { roles: { ppg: "unused" } });
    assert.match(shown.problem, /No column is the pulse/);
    assert.deepEqual(rolesIn(shown), ["time_ms: time", "ppg: unused", "pulse_bpm: other"]);
    assert.ok(shown.columns[1].trace[1].every((value) => samples.includes(value)));
    assert.match((await corrected(timed, { pattern: "{a}-{b}" })).problem, /does not fit the pattern/);
  });

  it("starts from what is remembered for these columns, but not from another file's rate", async () => {
    const { reading } = await corrected(bare, { rate: 50, pattern: "{label}_{subject}" });
    const again = await preview(bare, undefined, [reading]);
    assert.deepEqual([again.isRemembered, again.reading.rate], [true, 50]);
    assert.equal((await preview(stating(RATE), undefined, [reading])).reading.rate, undefined);
    const other = await preview(timed, undefined, [reading]);
    assert.deepEqual([other.isRemembered, other.meta], [false, { label: "rest", subject: "s1" }]);
  });
});

describe("a correction for a batch of files", () => {
  it("leaves a column out, or keeps it as no pulse", async () => {
    const without = await added(unnamed, await corrected(unnamed, { roles: { "column 1": "unused" } }));
    assert.deepEqual(without.channels, { pulse: samples });
    const { channels, roles } = await added(
      unnamed,
      await corrected(unnamed, { roles: { "column 1": "other" } }),
    );
    assert.deepEqual([Object.values(roles), channels[Object.keys(roles)[0]][0]], [["other"], drift(0)]);
  });

  it("makes a pulse of a column whose name says otherwise, and a clock of one whose name does not", async () => {
    const misnamed = fileOf(["uptime2 (ms),ecg,ref"], (x, i) => [1000 + 10 * i, x, drift(i)]);
    const shown = await corrected(misnamed, {
      roles: { "uptime2 (ms)": "time", ecg: "pulse", ref: "other" },
    });
    near(shown.columns[1].bpm, BPM, 2);
    const { rate, roles } = await added(misnamed, shown);
    assert.deepEqual([rate, roles], [RATE, { ref: "other" }]);
    assert.equal((await corrected(timed, { roles: { time_ms: "unused" } })).ownRate, undefined);
  });

  it("is not forced on a file with other columns", async () => {
    const shown = await corrected(unnamed, { roles: { "column 1": "unused" } });
    await assert.rejects(added(timed, shown), /not those of the file that was shown/);
  });

  it("replaces only the rate that was seen to be wrong or missing", async () => {
    const forWrong = await corrected(stating(250), { rate: RATE });
    assert.equal((await added(stating(250), forWrong)).rate, RATE);
    await assert.rejects(added(bare, forWrong), /sample rate is unknown/);
    for (const shown of [forWrong, await corrected(bare, { rate: RATE })]) {
      const { rate, notes } = await added(stating(125), shown);
      assert.equal(rate, 125);
      assert.match(notes.join(), /a rate of its own/);
    }
  });
});
