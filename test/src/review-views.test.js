// What the Review view is told of a take: its notes in plain words, and what was excluded.
const assert = require("node:assert/strict");
const pulse = require("../../dist/src");
const { excludedTraces } = require("../../dist/src/study/views/excluded-view");
const { plainNotes, plainReason } = require("../../dist/src/study/views/plain-notes");
const { wrongRateText } = require("../../dist/src/input/live/pace");
const { near } = require("../support/checks");
const { filtered, listOf, mapSamples, recordOf, sampled, sine, withBeats } = require("../support/signals");

const contourOf = (record) => pulse.measureFeatures(withBeats(record), { name: "contour-features" });
const nullsOf = ({ features }) => Object.keys(features).filter((name) => features[name] === null);

describe("the reasons for null features", () => {
  const { record } = pulse.simulate({ seconds: 20 });

  it("are given for each, also those that the note does not name", () => {
    const measured = contourOf(listOf(Array(30).fill(800)));
    assert.match(measured.notes.join(), /no wave \(no p1, .* and \d+ more\)/);
    assert.deepEqual(Object.keys(measured.reasons), nullsOf(measured));
    assert.equal(plainReason(measured, "pulse", "pulse_h5"), "There are only intervals, and no wave.");
  });

  it("follow a renamed channel, and go when the feature is measured", () => {
    const measured = contourOf(record);
    const renamed = pulse.transformRecord(measured, "rename", { rename: new Map([["pulse", "left"]]) });
    assert.match(renamed.reasons.left_stiffness_index_m_s, /no height/);
    assert.deepEqual(Object.keys(renamed.reasons), nullsOf(renamed));
    const again = pulse.measureFeatures({ ...measured, meta: { height: 170 } }, { name: "contour-features" });
    assert.equal(again.reasons?.pulse_stiffness_index_m_s, undefined);
  });
});

describe("notes for a person", () => {
  it("have plain names, and those that need action come first", () => {
    const record = recordOf(
      100,
      { a: [0], b: [0] },
      {
        features: { a_ri_pct: -3, a_h2: null },
        reasons: { a_h2: "no dip was found" },
        notes: [
          "commas were read as decimal marks",
          "a: no dip was found (no h2)",
          "a: the wave falls, so ri_pct is negative; a piezo sensor does this",
          "not signals, so left out: x1",
          "b: the signal is clipped; lower the gain",
          wrongRateText(120, 100),
        ],
      },
    );
    const rows = [{ title: "The dip", reason: plainReason(record, "a", "a_h2") }];
    assert.deepEqual(plainNotes(record, "a", rows), [
      { text: "The signal is clipped; lower the gain.", channel: "b", needsAction: true, unmeasured: [] },
      { text: wrongRateText(120, 100), needsAction: true, unmeasured: [] },
      ...[
        "Commas were read as decimal marks.",
        "The wave falls, so “Reflection index” is negative; a piezo sensor does this.",
        "Not signals, so left out: x1.",
      ].map((text) => ({ text, needsAction: false, unmeasured: [] })),
      { text: "No dip was found.", needsAction: false, unmeasured: ["The dip"] },
    ]);
  });
});

describe("an excluded span", () => {
  const RATE = 250;
  const wave = sine(3);
  const raw = recordOf(
    RATE,
    sampled(RATE, 60, (time) => 500 + wave(time) + sine(60)(time)),
  );
  const span = { from: 30, to: 34 };
  const measured = mapSamples(filtered({ ...raw, edits: { exclude: [span] } }), (value) => -2 * value);
  const of = (signal) => ({ signal, channel: "pulse" });
  const traces = (shown, view) => excludedTraces({ raw: of(raw), shown: of(shown), measured }, view, 8000);

  it("is shown through the flow's filters, and on its scale, also from inside", () => {
    for (const view of [
      { from: 25, to: 40 },
      { from: 31, to: 32 },
    ]) {
      const [
        {
          trace: [times, values],
          ...whole
        },
      ] = traces(measured, view);
      assert.deepEqual(whole, span);
      near([times[0], times.at(-1)], [Math.max(30, view.from), Math.min(34, view.to)], 0.01);
      near(
        values,
        times.map((time) => -2 * wave(time)),
        0.1,
      );
    }
    assert.deepEqual(traces(measured, { from: 0, to: 20 }), []);
  });

  it("is shown as it came in the raw view", () => {
    const [{ trace }] = traces(raw, { from: 25, to: 40 });
    near(trace[1], raw.channels.pulse.slice(30 * RATE, 34 * RATE + 1), 1e-5);
  });
});
