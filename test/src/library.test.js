const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { join } = require("node:path");
const pulse = require("../../dist/src");

describe("the library", () => {
  it("exports these names, on which users' programs depend", () => {
    assert.deepEqual(Object.keys(pulse).sort(), [
      "CATALOGUE",
      "LIMITS",
      "PulseError",
      "StandardBuilder",
      "analyse",
      "beatTable",
      "blockFilter",
      "cHeader",
      "defineClassifier",
      "defineDetector",
      "defineFeatures",
      "detectPeaks",
      "drawPlot",
      "featureInfo",
      "filterRecord",
      "findBeats",
      "judgeDosha",
      "livePeaks",
      "measureApg",
      "measureBer",
      "measureContour",
      "measureDeviation",
      "measureFeatures",
      "measureHarmonics",
      "measureTransit",
      "measureVariability",
      "planBandpass",
      "planNotch",
      "predict",
      "readModel",
      "readRecordFile",
      "readSignal",
      "readTable",
      "reportPage",
      "runStudy",
      "selectFeatures",
      "simulate",
      "transformRecord",
      "transformStream",
    ]);
  });

  it("names each feature once", () =>
    assert.equal(new Set(pulse.CATALOGUE.map(({ name }) => name)).size, pulse.CATALOGUE.length));

  it("installs no process-wide handler, and loads the heavy libraries only when they are needed", () => {
    const script = `
      const events = () => process.eventNames().map((name) => name + process.listenerCount(name)).join();
      const before = events();
      Object.values(require("./package.json")["node-red"].nodes).forEach((path) => require("./" + path));
      const heavy = Object.keys(require.cache).filter((path) => /node_modules.(ajv|jstat|ml-svm|ml-matrix|saxes)/.test(path));
      const pulse = require(".");
      const table = pulse.readTable(require("./test/support/tables").makeRows());
      for (const classifier of ["svm", "linear"]) pulse.readModel(pulse.runStudy(table, { classifier }).model);
      pulse.analyse(table);
      const same = events() === before;
      console.log(JSON.stringify({ heavy, same }));`;
    assert.deepEqual(
      JSON.parse(execFileSync(process.execPath, ["-e", script], { cwd: join(__dirname, "..", "..") })),
      { heavy: [], same: true },
    );
  });
});
