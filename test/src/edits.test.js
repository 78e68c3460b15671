const assert = require("node:assert/strict");
const pulse = require("../../dist/src");
const { unmeasuredSpans } = require("../../dist/src/beats/unmeasured");
const { near } = require("../support/checks");
const { mapSamples, recordOf, withBeats, withIntervals } = require("../support/signals");

const steady = (count) => withIntervals(new Array(count).fill(0.8));
const shaken = (record, from, to) =>
  mapSamples(record, (value, time) => (time >= from && time < to ? 40 * Math.sin(17 * time * time) : value));

function measuredInFull(record) {
  const stages = [
    pulse.measureApg,
    pulse.measureContour,
    pulse.measureHarmonics,
    pulse.measureBer,
    pulse.measureVariability,
  ];
  return stages.reduce((signal, stage) => stage(signal), withBeats(pulse.transformRecord(record, "measure")));
}

describe("edits", () => {
  it("keep what lies in an excluded span from every feature", () => {
    const { record } = pulse.simulate({ seconds: 60 });
    const edits = { exclude: [{ from: 20, to: 30 }] };
    const mended = measuredInFull({ ...shaken(record, 20, 30), edits });
    assert.deepEqual(mended.features, measuredInFull({ ...record, edits }).features);
    assert.ok(mended.beats.pulse.every(({ peak }) => peak < 20 || peak > 30));
    assert.ok(mended.features.pulse_quality > 0.93, "excluded time does not count against the quality");
    assert.match(pulse.reportPage([mended], { title: "t" }), /edited: 1 span \(10 s\) excluded/);
  });

  it("work in a stage that comes first, and when they are given after the beats", () => {
    const level = recordOf(10, [1, 1, 99, 99, 1, 1], { edits: { exclude: [{ from: 0.2, to: 0.4 }] } });
    assert.equal(pulse.transformRecord(level, "measure").features.pulse_signal_mean, 1);
    const late = withBeats(withIntervals([0.8, 0.8, 0.8, 0.8, 1.1, 0.8, 0.8, 0.8, 0.8]).record);
    const { features } = pulse.measureVariability(
      pulse.readSignal({ ...late, edits: { exclude: [{ from: 4, to: 4.2 }] } }),
    );
    near(features.pulse_interval_mean_ms, 800, 3);
  });

  it("remove the nearest beat, and no other", () => {
    const { record, truth } = steady(20);
    const remove = { pulse: [truth[7].peak + 0.2, truth[7].peak - 0.1, 500] };
    const { beats, features } = pulse.measureVariability(withBeats({ ...record, edits: { remove } }));
    near(
      beats.pulse.map(({ peak }) => peak),
      truth.toSpliced(7, 1).map(({ peak }) => peak),
      0.03,
    );
    near(features.pulse_interval_mean_ms, 800, 2);
  });

  it("place an added beat on the top of its pulse, wherever on it the click was", () => {
    const { record, truth } = steady(20);
    const { peak } = withBeats(record).beats.pulse[9];
    for (const miss of [-0.1, 0, 0.12]) {
      const edits = { remove: { pulse: [truth[9].peak] }, add: { pulse: [truth[9].peak + miss] } };
      const { pulse: beats } = withBeats({ ...record, edits }).beats;
      assert.deepEqual([beats.length, beats[9].good, beats[9].added], [21, true, true]);
      near(beats[9].peak, peak, 0.002);
    }
  });

  it("accept a doubtful beat without doubling it", () => {
    const { record, truth } = steady(20);
    const odd = mapSamples(record, (value, time) =>
      time > truth[9].start && time < truth[10].start ? 4 * value : value,
    );
    assert.equal(withBeats(odd).beats.pulse[9].good, false);
    const { pulse: beats } = withBeats({ ...odd, edits: { add: { pulse: [truth[9].peak] } } }).beats;
    assert.deepEqual([beats.length, beats[9].good], [21, true]);
  });

  it("follow a channel that is renamed, and name one that is not there", () => {
    const { record, truth } = steady(20);
    for (const channel of ["pulse", "wrist"]) {
      const edited = { ...record, edits: { remove: { [channel]: [truth[3].peak] } } };
      const renamed = pulse.transformRecord(edited, "rename", { rename: new Map([["pulse", "wrist"]]) });
      assert.equal(withBeats(renamed).beats.wrist.length, 20);
    }
    assert.match(
      withBeats({ ...record, edits: { add: { puls: [3] } } }).notes.join(),
      /"puls" were not used/,
    );
  });

  it("are refused when they are misspelt or backwards", () => {
    assert.throws(() => recordOf(10, [1], { edits: { excluded: [] } }), /no part called "excluded"/);
    assert.throws(() => recordOf(10, [1], { edits: { exclude: [{ from: 2, to: 1 }] } }), /from before to/);
    assert.throws(() => recordOf(10, [1], { edits: { add: [1] } }), /for each channel/);
  });
});

describe("the shading", () => {
  it("covers every doubtful beat and no good one, and names a flat stretch", () => {
    for (let seed = 1; seed <= 8; seed++) {
      const { record } = pulse.simulate({ seconds: 90, seed, motion: 3, noise: 0.05 });
      const flat = mapSamples(record, (value, time) => (time > 40 && time < 50 ? 0 : value));
      const measured = withBeats({
        ...flat,
        gaps: [{ from: 10, to: 10.5 }],
        edits: { exclude: [{ from: 70, to: 75 }] },
      });
      const spans = unmeasuredSpans(measured, "pulse");
      const kindAt = (time) => spans.find(({ from, to }) => from <= time && time < to)?.kind;
      for (const { peak, good } of measured.beats.pulse)
        assert.equal(kindAt(peak), good ? undefined : "doubtful");
      assert.deepEqual([10.2, 45, 72].map(kindAt), ["gap", "flat", "excluded"]);
      assert.ok(spans.every(({ from }, index) => index === 0 || from >= spans[index - 1].to - 1e-9));
    }
  });
});

describe("the beat table", () => {
  const { record, truth } = withIntervals([0.8, 0.9, 0.7, 0.8, 0.85, 0.75, 0.8, 0.8]);
  const described = { ...record, meta: { subject: "s1", height: 172 }, marks: [{ time: 3, text: "cough" }] };
  const measured = pulse.measureContour(pulse.measureApg(pulse.detectPeaks(described)));
  const { rows } = pulse.beatTable(measured);

  it("has each beat's time, interval and details", () => {
    near(
      rows.map((row) => row.time_s),
      truth.map(({ peak }) => peak),
      0.02,
    );
    near(
      rows.slice(1).map((row) => row.interval_ms),
      [800, 900, 700, 800, 850, 750, 800, 800],
      4,
    );
    assert.deepEqual(
      [rows[0].interval_ms, rows[0].event, rows[4].event, rows[4].meta_height],
      [null, null, "cough", 172],
    );
    near(rows[4].height, Math.max(...record.channels.pulse), 0.08);
  });

  it("has the numbers that the record's features are means of", () => {
    const mean = (name) =>
      rows.reduce((total, row) => total + row[name], 0) / rows.filter((row) => row[name] !== null).length;
    near(mean("b_a"), measured.features.pulse_b_a_mean, 1e-9);
    near(mean("ri_pct"), measured.features.pulse_ri_pct, 1);
  });
});
