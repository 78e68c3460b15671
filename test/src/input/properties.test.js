const assert = require("node:assert/strict");
const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { gzipSync } = require("node:zlib");
const { PulseError, readSignal } = require("../../../dist/src");
const { memoryBytes } = require("../../../dist/src/input/bytes");
const { openRecording } = require("../../../dist/src/input/open-recording");
const { wholeRecord, windowRecords } = require("../../../dist/src/input/read-records");
const { seededRandom } = require("../../../dist/src/core/random");
const { writeFiles, edfFile, workbook } = require("../../support/files");

const CONTAINERS = join(__dirname, "../../fixtures/containers");
const rows = (format, count = 40) =>
  Array.from({ length: count }, (_, i) => format(i, 500 + ((i * i) % 31))).join("\n");
const SEEDS = [
  `time,a,b\n${rows((i, value) => `${i / 100},${value},"${-value}"`)}`,
  rows((i, value) => `[10:00:0${(i / 10).toFixed(1)}] x:${value}`),
  `LabVIEW Measurement\nDelta_X\t0.01\nX_Value\ta\n${rows((i, value) => `${i / 100}\t${value}`)}`,
  `Interval=\t1 ms\nChannelTitle=\ta\n${rows((i, value) => `${i}\t${value}`)}`,
  `2 msec/sample\n1 channels\na\nV\nCH1\t\n40\t\n${rows((_, value) => value)}`,
  `# pulse-recording {"format":"pulse-recording","formatVersion":1,"rate":50,"start":0,"channels":["a"],"meta":{},"steps":[]}\nt,a,gap\n${rows((i, value) => `${i},${value},0`)}`,
  "r 2 250 20\nr.dat 212x1:1+3 200(3)/mV 12 0 0 0 0 a\nr.dat 212 200 12 0 0 0 0 b\n",
  edfFile(
    [
      { label: "a", count: 4 },
      { label: "EDF Annotations", count: 8 },
    ],
    [
      [[1, 2, 3, 4], "+0\x14\x14"],
      [[1, 2, 3, 4], "+3\x14\x14"],
    ],
    "EDF+D",
  ),
  workbook({ a: [["t", "x"], ...Array.from({ length: 20 }, (_, i) => [i / 50, i % 7])] }),
  rows((i, value) => `${i >> 1},${i % 2},${value + 900 * (i % 2)}`),
  rows((i, value) => JSON.stringify({ ms: 40 * i, p: { ir: [value, value + 1] } })),
  rows((i, value) => `${20 * i},${i},2,${i % 2 ? "PI" : "PG"},1,100,${value},${value}`),
  `1700000000\n64\n${rows((_, value) => value)}`,
  "r/2 1 250 40\nr 20\n~ 20\n",
  gzipSync(rows((i, value) => `${i / 50},${value}`)),
  // Each HDF5 file starts a thread, so formats.test.js damages those fewer times.
  ...readdirSync(CONTAINERS)
    .map((name) => readFileSync(join(CONTAINERS, name)))
    .filter((bytes) => !bytes.includes("\x89HDF", 0, "latin1")),
].map((seed) => Buffer.from(seed));

function mutated(bytes, random) {
  let result = Buffer.from(bytes);
  for (let edits = 1 + random.below(6); edits > 0; edits--) {
    const at = random.below(result.length + 1);
    const inserts = [
      [random.below(256)],
      ["9999", "-", "e9", "\n", '"', ",", "\t", "0"][random.below(8)],
      result.subarray(random.below(result.length)).subarray(0, 30),
      [],
    ];
    const insert = Buffer.from(inserts[random.below(4)]);
    result = Buffer.concat([
      result.subarray(0, at),
      insert,
      random.below(30)
        ? result.subarray(at + (random.below(2) ? insert.length : random.below(9)))
        : Buffer.alloc(0),
    ]);
  }
  return result;
}

describe("any file", () => {
  it("gives a valid record or a clear error, however it is damaged", async () => {
    const beside = writeFiles({ "r.dat": Buffer.alloc(90, 7), "r.hea": "r 1 250 20\nr.dat 16\n" });
    let read = 0;
    for (let seed = 0; seed < Number(process.env.FUZZ_RUNS ?? 1800); seed++) {
      const content = mutated(SEEDS[seed % SEEDS.length], seededRandom(seed));
      try {
        const record = await wholeRecord(
          await openRecording(memoryBytes(content, beside), seed % 2 ? { rate: 100 } : {}),
        );
        assert.doesNotThrow(() => readSignal(record));
        read++;
      } catch (error) {
        assert.ok(error instanceof PulseError, `seed ${seed}: ${error.stack}`);
      }
    }
    assert.ok(read > 500, `only ${read} were read`);
  });

  it("gives the same samples in windows as whole, across the reader's chunks", async () => {
    const content = Buffer.from(
      `Zeit;Größe\r\n${rows((i, value) => `${i < 30_000 ? 4 * i : 4 * i + 400};${value},5\r`, 60_000)}`,
    );
    const whole = await wholeRecord(await openRecording(memoryBytes(content)));
    const windows = [];
    for await (const record of windowRecords(await openRecording(memoryBytes(content)), 7, 7))
      windows.push(record);
    assert.equal(whole.channels.pulse.length, 60_100);
    assert.deepEqual(
      windows.flatMap(({ channels }) => channels.pulse),
      whole.channels.pulse,
    );
    assert.equal(windows.flatMap(({ gaps }) => gaps).length, 1);
  });
});
