const assert = require("node:assert/strict");
const { CLASSIFIERS } = require("../../../dist/src/learning/classifiers");
const { seededRandom } = require("../../../dist/src/random");
const { learners } = require("../../fixtures/expected.json");
const { near } = require("../../support/checks");

for (const { x, y, cases, seeded } of learners) {
  const classCount = new Set(y).size;

  function predictions(name, { rows = 200, balance, ...parameters }, seed = 1) {
    const labels = y.slice(0, rows);
    const weights = labels.map((label) =>
      balance ? rows / (classCount * labels.filter((other) => other === label).length) : 1,
    );
    const state = CLASSIFIERS[name].fit(
      { x: x.slice(0, rows), y: labels, weights, classCount },
      { ...CLASSIFIERS[name].parameters, ...parameters },
      seededRandom(seed),
    );
    const stored = JSON.parse(JSON.stringify(state));
    return x
      .slice(200)
      .map((row) => CLASSIFIERS[name].scores(stored, row))
      .map((scores) => scores.indexOf(Math.max(...scores)));
  }
  const agreement = (predicted, expected) =>
    predicted.filter((label, row) => label === Number(expected[row])).length / predicted.length;

  describe(`classifiers against scikit-learn and its LIBSVM, with ${classCount} classes`, () => {
    for (const { classifier, options, predicted } of cases) {
      it(`${classifier} ${JSON.stringify(options)} predicts the same on 98% of rows`, () =>
        near(agreement(predictions(classifier, options), predicted), 1, 0.02));
    }
    for (const { classifier, options, accuracy } of seeded) {
      it(`${classifier} ${JSON.stringify(options)} is as accurate, within 3 points`, () => {
        const seeds = Array.from({ length: classifier === "tree" ? 20 : 3 }, (_, seed) => seed);
        near(
          seeds.reduce(
            (total, seed) => total + agreement(predictions(classifier, options, seed), y.slice(200)),
            0,
          ) / seeds.length,
          accuracy,
          0.03,
        );
      });
    }
  });
}

describe("ml-svm", () => {
  const [{ x, y }] = learners;
  const attempt = (cost, gamma) =>
    mlSvmMultipliers(
      x.slice(0, 50),
      y.slice(0, 50).map((label) => 2 * label - 1),
      { cost, gamma },
      seededRandom(1),
    );

  it("solves a small RBF machine", () => assert.ok(attempt(100, 2).some((alpha) => alpha > 0)));

  it("loses no run where it fails", () => {
    assert.equal(attempt(1e5, 1e-4), undefined);
    const set = { x: x.slice(0, 50), y: y.slice(0, 50), weights: new Array(50).fill(1), classCount: 2 };
    const state = CLASSIFIERS.svm.fit(
      set,
      { ...CLASSIFIERS.svm.parameters, cost: 1e5, gamma: 1e-4 },
      seededRandom(1),
    );
    assert.ok(set.x.filter((row, i) => CLASSIFIERS.svm.scores(state, row)[set.y[i]] > 0.5).length >= 45);
  });
});
