const assert = require("node:assert/strict");
const { simulate, transformRecord, transformStream } = require("../../dist/src");
const { near } = require("../support/checks");
const { blocksOf, recordOf, sampled, sine, withBeats } = require("../support/signals");

const samplesOf = (record, operation, options) => transformRecord(record, operation, options).channels.pulse;

function streamed(record, operation, options) {
  const blocks = blocksOf(record, 23);
  const next = transformStream(blocks[0], operation, options);
  return blocks.flatMap((block, index) => next(block, index === blocks.length - 1).channels.pulse);
}

describe("transform", () => {
  const small = recordOf(10, [1, 3, 5, 7]);

  it("changes levels", () => {
    assert.deepEqual(samplesOf(small, "offset"), [-3, -1, 1, 3]);
    assert.deepEqual(samplesOf(small, "offset", { offset: "minimum" }), [0, 2, 4, 6]);
    assert.deepEqual(samplesOf(small, "invert"), [-1, -3, -5, -7]);
    assert.deepEqual(samplesOf(small, "scale", { gain: 2, shift: 1 }), [3, 7, 11, 15]);
    near(samplesOf(recordOf(10, [0, 1023]), "volts"), [0, 5], 1e-12);
    near(samplesOf(small, "normalise"), [0, 1 / 3, 2 / 3, 1], 1e-12);
    near(
      samplesOf(small, "normalise", { range: "z" }),
      [-3, -1, 1, 3].map((value) => value / Math.sqrt(20 / 3)),
      1e-12,
    );
    near(Object.values(transformRecord(small, "measure").features), [4, Math.sqrt(20 / 3)], 1e-12);
    assert.match(transformRecord(recordOf(10, [2, 2]), "normalise").notes[0], /flat/);
  });

  it("resamples without delay or aliasing, and a stream as it does a record", () => {
    const record = recordOf(
      1000,
      sampled(1000, 3, (time) => 512 + sine(3)(time) + sine(120)(time)),
    );
    near(
      samplesOf(record, "resample", { targetRate: 125 }).slice(25, -25),
      sampled(125, 3, (time) => 512 + sine(3)(time)).slice(25, -25),
      0.002,
    );
    for (const targetRate of [125, 333, 1500])
      near(streamed(record, "resample", { targetRate }), samplesOf(record, "resample", { targetRate }), 1e-8);
  });

  it("decimates", () => {
    const ramp = recordOf(
      100,
      sampled(100, 1, (time) => Math.round(100 * time)),
    );
    for (const kept of [
      samplesOf(ramp, "decimate", { factor: 25 }),
      streamed(ramp, "decimate", { factor: 25 }),
    ])
      assert.deepEqual(kept, [0, 25, 50, 75]);
    assert.equal(transformRecord(ramp, "decimate").rate, 50);
  });

  it("differentiates, and integrates an offset signal without drift", () => {
    const omega = 2 * Math.PI * 2;
    const cosine = (amplitude, offset = 0) =>
      sampled(500, 30, (time) => offset + amplitude * Math.cos(omega * time));
    near(samplesOf(recordOf(500, sampled(500, 30, sine(2))), "differentiate"), cosine(omega), 0.01);
    near(
      samplesOf(recordOf(500, cosine(omega, 512)), "integrate").slice(2500, -2500),
      sampled(500, 30, sine(2)).slice(2500, -2500),
      0.01,
    );
    const late = streamed(recordOf(500, cosine(omega, 512)), "integrate").slice(-2000);
    near([Math.min(...late), Math.max(...late)], [-1, 1], 0.01);
  });

  it("picks and renames channels with their beats and features", () => {
    const record = withBeats(simulate({ seconds: 8, names: ["a", "a_b"] }).record);
    const result = transformRecord(transformRecord(record, "pick", { keep: ["2"] }), "rename", {
      rename: new Map([["A B", "vata"]]),
    });
    assert.deepEqual(
      [result.channels, result.beats],
      [{ vata: record.channels.a_b }, { vata: record.beats.a_b }],
    );
    assert.deepEqual(Object.keys(result.features), ["vata_rate_bpm", "vata_quality"]);
    assert.throws(() => transformRecord(record, "pick", { keep: ["x"] }), /"a", "a_b"/);
    assert.throws(() => streamed(record, "normalise"), /Use transformRecord/);
  });
});
