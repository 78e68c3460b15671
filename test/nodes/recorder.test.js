const assert = require("node:assert/strict");
const { readdirSync, readFileSync, writeFileSync } = require("node:fs");
const { dirname, join } = require("node:path");
const { readRecordFile, simulate } = require("../../dist/src");
const { clipSpans } = require("../../dist/src/core/signal/signal");
const { eventually, near } = require("../support/checks");
const { loadChain, unload } = require("../support/flows");
const { blocksOf, mapSamples } = require("../support/signals");

describe("recorder", () => {
  afterEach(unload);
  const meta = { subject: "../../é,=1+1", label: "after lunch" };
  const record = {
    ...simulate({ seconds: 3.3, rate: 117, names: ["vata", "a long, long name for a channel"] }).record,
    meta,
    gaps: [{ from: 40 / 117, to: 160 / 117 }],
  };
  const stream = (chain, signal = record, topic = "dev") =>
    blocksOf(signal, 12).forEach((block) =>
      chain.send({
        topic,
        payload: { ...block, gaps: clipSpans(signal.gaps, block.start, block.start + 12 / 117) },
      }),
    );

  async function recorded(settings, signal) {
    const chain = await loadChain([["recorder", settings]]);
    stream(chain, signal);
    chain.send({ topic: "dev", complete: true });
    await eventually(
      () => chain.got.out.reduce((total, { payload }) => total + payload.seconds, 0) > 3.29,
      "all the files",
    );
    const records = await Promise.all(chain.got.out.map(({ filename }) => readRecordFile(filename)));
    return { chain, records: records.sort((a, b) => a.start - b.start) };
  }

  for (const [format, tolerance] of [
    ["csv", 0],
    ["edf", 2e-4],
  ]) {
    it(`saves ${format} that reads back with its rate, gaps and meta, inside its folder`, async () => {
      const {
        chain,
        records: [back],
      } = await recorded({ format });
      assert.deepEqual(
        [back.rate, back.meta, Object.keys(back.channels)],
        [117, meta, Object.keys(record.channels)],
      );
      near(Object.values(back.channels), Object.values(record.channels), tolerance);
      near(back.gaps.map(Object.values), record.gaps.map(Object.values), 1e-6);
      assert.equal(dirname(chain.got.out[0].filename), join(chain.userDir, "pulse", "recordings"));
      assert.doesNotMatch(readFileSync(chain.got.out[0].filename, "latin1").slice(0, 400), /,"?=/);
    });
  }

  it("rotates without overwriting or losing a sample", async () => {
    const { records } = await recorded({ fileName: "same", rotateMinutes: 1 / 60 });
    near(
      records.map(({ start }) => start),
      [0, 1, 2, 3],
      1e-9,
    );
    assert.deepEqual(
      records.flatMap(({ channels }) => channels.vata),
      record.channels.vata,
    );
  });

  it("keeps a converter's counts exact in EDF, and starts a new file rather than clip", async () => {
    const growing = mapSamples(record, (value, time) => Math.round(100 * value) + (time < 2 ? 512 : 130_000));
    const { records } = await recorded({ format: "edf" }, growing);
    assert.ok(records.length > 1);
    near(
      records.flatMap(({ channels }) => channels.vata).slice(0, 200),
      growing.channels.vata.slice(0, 200),
      0,
    );
    near(
      records.flatMap(({ channels }) => channels.vata),
      growing.channels.vata,
      20,
    );
  });

  it("starts on a message, and stops after its duration or on another", async () => {
    const chain = await loadChain([["recorder", { autostart: false }]]);
    stream(chain);
    chain.send({ action: "start", duration: 2, meta: { subject: "s9" } });
    stream(chain);
    const { payload } = await eventually(() => chain.got.out[0]);
    near(payload.seconds, 2, 1e-9);
    assert.match(payload.filename, /s9_dev_\d{8}-\d{6}\.csv$/);
    chain.send({ payload: "start" });
    stream(chain);
    near((await chain.ask({ payload: "stop" })).payload.seconds, 3.3, 0.01);
    assert.equal(readdirSync(dirname(payload.filename)).length, 2);
  });

  it("reports a folder that it cannot write to", async () => {
    const chain = await loadChain([["recorder", { folder: "file/under" }]]);
    writeFileSync(join(chain.userDir, "file"), "");
    assert.match(await chain.refusal({ payload: record }), /Cannot write/);
  });
});
