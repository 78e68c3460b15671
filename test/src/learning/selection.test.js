const assert = require("node:assert/strict");
const { readTable, selectFeatures } = require("../../../dist/src");
const { fisherRatio, pruneCorrelated } = require("../../../dist/src/analysis/selection/fdr");
const { DEFAULT_RECIPE, fitRecipe } = require("../../../dist/src/analysis/selection/recipe");
const { learners } = require("../../fixtures/expected.json");
// The figures of Kaur's tables (ME thesis, Thapar University, 2015).
const kaur = require("../../fixtures/kaur-tables.json");
const { near } = require("../../support/checks");
const { makeRows } = require("../../support/tables");

describe("feature selection", () => {
  const pruned = (threshold) =>
    kaur.map(({ ranked, correlations }) =>
      pruneCorrelated(ranked.length, (a, b) => correlations[a][b], threshold).map((rank) => ranked[rank]),
    );

  it("uses the unsquared ratio, and with more classes the best pair", () => {
    near(
      fisherRatio([
        [1, 2, 3],
        [5, 7, 9],
      ]),
      5 / Math.sqrt(5),
      1e-12,
    );
    near(
      fisherRatio([
        [1, 2, 3],
        [2, 3, 4],
        [11, 12, 13],
      ]),
      10 / Math.SQRT2,
      1e-12,
    );
  });

  it("prunes to Kaur's sets", () => {
    assert.deepEqual(
      pruned(0.4),
      kaur.map(({ superReduced }) => superReduced),
    );
    assert.deepEqual(
      pruned(0.6).map(({ length }) => length),
      [13, 13, 8],
    );
    assert.deepEqual(
      pruned(0.59).slice(0, 2),
      kaur.slice(0, 2).map(({ reduced }) => reduced),
    );
  });

  it("truncates at 0.25 as her FDR values say", () => {
    // Two values a class, ±1/2 around means that lie the FDR apart.
    const rowsOf = ({ names, fdr }) =>
      [0, 1, 2, 3].map((row) => ({
        label: row >> 1,
        ...Object.fromEntries(names.map((name, i) => [name, (row >> 1) * fdr[i] + (row % 2) - 0.5])),
      }));
    assert.deepEqual(
      kaur.map((group) => selectFeatures(readTable(rowsOf(group)), { correlation: 1 }).kept.length),
      [16, 18, 17],
    );
  });

  it("drops a copy, and keeps the best feature when none passes", () => {
    const rows = makeRows({ classes: 3 }).map((row) => ({ ...row, copy: -row.f0 }));
    assert.equal(
      selectFeatures(readTable(rows)).kept.filter((name) => name === "f0" || name === "copy").length,
      1,
    );
    const strict = selectFeatures(readTable(rows), { threshold: 99 });
    assert.deepEqual(strict.kept, [strict.ranking[0].name]);
    assert.match(strict.notes.join(), /best one was kept/);
  });

  it("goes forward to the features that carry the effect", () => {
    assert.deepEqual(
      selectFeatures(readTable(makeRows({ subjects: 150, effect: 1.5, features: 12 })), {
        method: "forward",
        most: 2,
      }).kept.sort(),
      ["f0", "f1"],
    );
  });

  it("finds scikit-learn's principal components", () => {
    const examples = { x: learners[0].x.slice(0, 200) };
    const { axes } = fitRecipe({ ...DEFAULT_RECIPE, method: "pca", most: 2 }, examples, examples);
    near(
      axes.map((axis) => axis.map(Math.abs)),
      learners[0].components,
      1e-4,
    );
  });
});
