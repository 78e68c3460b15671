const assert = require("node:assert/strict");
const { appendFileSync, mkdirSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { readRecordFile, simulate } = require("../../dist/src");
const { scratchFolder } = require("../support/checks");
const { httpChains, startNodeRed, stopAll } = require("../support/processes");

const MEASURING = ["notch", "bandpass", "peak-detect", "apg-features", "contour-features"].map((kind) => [
  `pulse-${kind}`,
]);
const lastOnly = [
  "function",
  { func: "return msg.complete ? { ...msg, payload: msg.payload.start } : null;", outputs: 1 },
];

describe("with a heap of 256 MB, Node-RED", () => {
  const userDir = scratchFolder();
  const { channels } = simulate({ seconds: 1200, names: ["a", "b", "c"] }).record;
  const twentyMinutes = channels.a.map((a, i) => `${a},${channels.b[i]},${channels.c[i]}\n`).join("");
  const hour = join(userDir, "hour.csv");
  const datasetPath = join(userDir, "pulse", "datasets", "large.jsonl");
  const features = Object.fromEntries(Array.from({ length: 100 }, (_, i) => [`f${i}`, i + 0.5]));
  let red;

  before(async () => {
    writeFileSync(hour, twentyMinutes.repeat(3));
    mkdirSync(join(datasetPath, ".."), { recursive: true });
    writeFileSync(datasetPath, '{"format":"pulse-dataset","formatVersion":1}\n');
    const row = (id) => JSON.stringify({ id, signal: `${id}`, meta: { subject: id }, features, steps: [] });
    appendFileSync(datasetPath, `${Array.from({ length: 45_000 }, (_, i) => row(i + 1)).join("\n")}\n`);
    const source = (settings) => ["pulse-source", { rate: 250, ...settings }];
    const chains = {
      windows: [
        source({ fileOutput: "windows", windowSeconds: 300, everySeconds: 300 }),
        ...MEASURING,
        ["pulse-dataset"],
      ],
      whole: [source(), ["pulse-recorder"]],
      text: [source(), ...MEASURING, lastOnly],
      dataset: [
        ["pulse-dataset", { dataset: "large", features: "f1" }],
        ["function", { func: "msg.payload = msg.payload.rows.length; return msg;", outputs: 1 }],
      ],
      wide: [["pulse-dataset", { dataset: "large" }]],
    };
    // The recorder's message is a new one, so the request is kept for it.
    chains.whole.unshift(["function", { func: "flow.set('res', msg.res); return msg;", outputs: 1 }]);
    chains.whole.push(["function", { func: "msg.res = flow.get('res'); return msg;", outputs: 1 }]);
    const command = [process.execPath, "--max-old-space-size=256"];
    red = await startNodeRed(httpChains(chains), { userDir, command, settings: { apiMaxLength: "50mb" } });
  });
  after(stopAll);

  it("reads an hour in windows into a dataset", async () => {
    // The file repeats after twenty minutes, and a dataset stores the same signal once.
    assert.equal((await red.post("/windows", { filename: hour })).rows.length, 4);
  });

  it("records that hour whole", async () => {
    const { filename } = await red.post("/whole", { filename: hour });
    assert.equal((await readRecordFile(filename)).channels.ch3.length, 900_000);
  });

  it("refuses a day as one record", async () => {
    const day = join(userDir, "day.csv");
    writeFileSync(day, "512\n513\n".repeat(43_200 * 250));
    assert.match((await red.post("/whole", { filename: day })).error, /Read it in windows.*memory/);
  });

  it("takes twenty minutes of text in one payload", async () => {
    assert.ok((await red.post("/text", { payload: `${twentyMinutes}1,1,1\n`, complete: true })) >= 1190);
  });

  it("adds to 45,000 rows, and refuses a table that cannot fit", async () => {
    assert.equal(await red.post("/dataset", { payload: [{ subject: "new", ...features }] }), 45_001);
    assert.match((await red.post("/wide", { action: "table" })).error, /Use fewer features/);
    assert.equal(readFileSync(datasetPath, "utf8").split("\n").length, 45_003);
  });
});
