const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { dirname, join } = require("node:path");
const { SaxesParser } = require("saxes");
const { display } = require("../../dist/nodes/display/settings");
const { drawPlot, reportPage } = require("../../dist/src");
const { PLOT_NAMES } = require("../../dist/src/plots");
const { eventually, near } = require("../support/checks");
const { loadChain, unload } = require("../support/flows");
const { everyResult } = require("../support/results");
const { blocksOf, recordOf } = require("../support/signals");

const HOSTILE = '<img src=x onerror="alert(1)">{{1+1}}';

describe("display and report", () => {
  afterEach(unload);
  const results = everyResult(HOSTILE);
  const [record] = results;

  it("thin a waveform so that a one-sample peak survives, for both dashboards", async () => {
    const payload = recordOf(
      1000,
      Array.from({ length: 60_000 }, (_, i) => (i === 31_337 ? 9 : Math.sin(i))),
    );
    const classic = await (await loadChain(["display"])).ask({ payload, topic: "t", bulky: payload });
    assert.deepEqual(Object.keys(classic).sort(), ["_msgid", "payload", "topic"]);
    const [points] = classic.payload[0].data;
    assert.ok(points.length <= 402 && points.some(({ x, y }) => x === 31_337 && y === 9));
    await unload();
    const flowfuse = await (await loadChain([["display", { dashboard: "flowfuse" }]])).ask({ payload });
    assert.deepEqual(
      flowfuse.payload.find(({ y }) => y === 9),
      { series: "pulse", x: 31.337, y: 9 },
    );
  });

  it("limit the rate, and end on the latest", async () => {
    const chain = await loadChain([["display", { seconds: 2, perSecond: 2 }]]);
    for (const payload of blocksOf(record, 25)) chain.send({ payload });
    const [points] = (
      await eventually(() => chain.got.out.find(({ payload }) => payload[0].data[0].at(-1).x > 19_900))
    ).payload[0].data;
    near(points[0].x, 18_000, 10);
    assert.ok(chain.got.out.length < 10);
  });

  it("give a gauge a value or a blank, and bars their bands", async () => {
    const gauge = await loadChain([["display", { view: "gauge", perSecond: 50 }]]);
    near((await gauge.ask({ payload: record })).payload, 72, 2);
    assert.equal(
      (await gauge.ask({ payload: recordOf(100, [0], { features: { pulse_rate_bpm: null } }) })).payload,
      "",
    );
    await unload();
    const bars = await loadChain([["display", { view: "bars", channel: "vata" }]]);
    const [{ labels, data }] = (await bars.ask({ payload: record })).payload;
    assert.equal(labels[1], "2–4 Hz");
    near(
      data[0].reduce((a, b) => a + b),
      100,
      0.05,
    );
    assert.match(await bars.refusal({ topic: "other", payload: recordOf(100, [0]) }), /no channel "vata"/);
  });

  it("draw every plot as well-formed SVG, with users' text escaped", () => {
    assert.deepEqual(display.fields.plot.choices.toSorted(), PLOT_NAMES.toSorted());
    for (const name of PLOT_NAMES) {
      const { svg } = results.map((result) => drawPlot(name, result)).find((plot) => plot.svg);
      new SaxesParser().write(svg).close();
      assert.doesNotMatch(svg, /<img|\{\{|NaN|undefined|Infinity/, name);
      assert.match(svg, /SIMULATED/, name);
    }
  });

  it("write a page that stands alone, with units, notes, steps and the warning", async () => {
    const chain = await loadChain([["report", { title: HOSTILE }]]);
    const [first, second] = [await chain.ask({ payload: record }), await chain.ask({ payload: record })];
    assert.notEqual(first.filename, second.filename);
    assert.equal(dirname(first.filename), join(chain.userDir, "pulse", "reports"));
    assert.equal(readFileSync(first.filename, "utf8"), first.payload);
    for (const text of [
      "not a diagnosis",
      "SIMULATED",
      "vata_rate_bpm",
      "beats/min",
      "bandpass: family butterworth",
      "meta has no height",
    ])
      assert.ok(first.payload.includes(text), text);
    for (const page of [first.payload, reportPage(results, { title: HOSTILE })])
      assert.doesNotMatch(page, /<img|<script|<link|\{\{/);
  });
});
