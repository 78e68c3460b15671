const assert = require("node:assert/strict");
const { CLASSIFIERS } = require("../../../dist/src/analysis/learning/classifiers");
const { seededRandom } = require("../../../dist/src/core/random");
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

describe("the linear discriminant with fewer rows than features", () => {
  it("weighs each feature by its difference over its variance", () => {
    // The class means are (1, 2, 0) and (11, 2, 4), and the pooled variances 2, 8 and 2.
    const x = [
      [0, 0, 1],
      [2, 4, -1],
      [10, 0, 5],
      [12, 4, 3],
    ];
    const { classes } = CLASSIFIERS.linear.fit({ x, y: [0, 0, 1, 1], weights: [1, 1, 1, 1], classCount: 2 });
    for (const [column, weight] of [5, 0, 2].entries())
      near(classes[1].linear[column] - classes[0].linear[column], weight, 1e-9);
  });
});

describe("the SVM's two solvers", () => {
  const [{ x, y }] = learners;
  const set = { x: x.slice(0, 80), y: y.slice(0, 80), weights: new Array(80).fill(1), classCount: 2 };
  const { svm } = CLASSIFIERS;
  const fit = (parameters, rows = set) =>
    svm.fit(rows, { ...svm.parameters, ...parameters }, seededRandom(1));

  for (const kernel of ["rbf", "linear", "polynomial"])
    it(`agree on unseen rows with the ${kernel} kernel`, () => {
      const [ours, theirs] = ["smo", "ml-svm"].map((solver) => fit({ kernel, solver, degree: 2 }));
      const unseen = x.slice(80);
      const agreed = unseen.filter(
        (row) => svm.scores(ours, row)[1] > 0.5 === svm.scores(theirs, row)[1] > 0.5,
      );
      assert.notDeepEqual(ours.machines, theirs.machines);
      assert.ok(agreed.length >= 0.95 * unseen.length, `${agreed.length} of ${unseen.length}`);
    });

  it("say so where ml-svm cannot do the job", () => {
    const weighted = { ...set, weights: set.y.map((label) => 1 + label) };
    assert.throws(() => fit({ solver: "ml-svm" }, weighted), /cannot weigh/);
  });
});
