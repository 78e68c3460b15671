const assert = require("node:assert/strict");
const { cHeader, predict, readModel, readTable, runStudy, selectFeatures } = require("../../../dist/src");
const { toExamples } = require("../../../dist/src/analysis/learning/examples");
const { holdOut, stratifiedFolds } = require("../../../dist/src/analysis/learning/folds");
const { confusionScores, scorer } = require("../../../dist/src/analysis/learning/metrics");
const { seededRandom } = require("../../../dist/src/core/random");
const { statistics } = require("../../fixtures/expected.json");
const { assertPlainJson, near } = require("../../support/checks");
const { recordOf } = require("../../support/signals");
const { makeRows } = require("../../support/tables");

const selected = (rows, recipe) => ({
  ...readTable(rows),
  selection: selectFeatures(readTable(rows), recipe),
});
const evaluate = (rows, options) =>
  runStudy(Array.isArray(rows) ? readTable(rows) : rows, { classifier: "linear", ...options }).evaluation;
const meanOver = (count, score) =>
  Array.from({ length: count }, (_, seed) => score(seed + 1)).reduce((a, b) => a + b) / count;

describe("scores", () => {
  it("are Kaur's for her confusion matrices", () => {
    const percent = ([tn, fp, fn, tp]) =>
      ["accuracy", "sensitivity", "specificity"].map(
        (name) =>
          100 *
          confusionScores(
            [
              [tn, fp],
              [fn, tp],
            ],
            1,
          )[name],
      );
    near(
      [
        [8, 3, 1, 4],
        [6, 3, 1, 6],
        [7, 5, 0, 4],
      ].map(percent),
      [
        [75, 80, 72.7],
        [75, 85.7, 66.7],
        [68.75, 100, 58.3],
      ],
      0.05,
    );
  });

  it("include scikit-learn's AUC, with ties", () => {
    const outcomes = statistics.scores.map((score, subject) => ({
      subject,
      truth: Number(statistics.first[subject] === 2),
      scores: [-score, score],
    }));
    near(scorer(outcomes, 2, 1)().auc, statistics.auc, 1e-12);
  });
});

describe("a study", () => {
  it("splits by subject and keeps the classes even", () => {
    const examples = toExamples(readTable(makeRows({ subjects: 30, classes: 3, repeats: 3 })));
    const folds = stratifiedFolds(examples, 5, seededRandom(1));
    assert.deepEqual(
      folds.flatMap(({ test }) => test).sort((a, b) => a - b),
      [...examples.y.keys()],
    );
    for (const { train, test } of [...folds, holdOut(examples, 0.2, seededRandom(2))]) {
      assert.ok(
        test.every((row) => !train.some((other) => examples.subjects[other] === examples.subjects[row])),
      );
      assert.deepEqual(
        [0, 1, 2].map((label) => test.filter((row) => examples.y[row] === label).length),
        [6, 6, 6],
      );
    }
  });

  it("finds a real effect with every classifier and validation, repeatably", () => {
    const rows = makeRows({ effect: 4 });
    const ways = [
      { classifier: "svm" },
      { classifier: "quadratic", validation: "subjects" },
      { classifier: "tree", repeats: 3 },
      { classifier: "boosting", validation: "holdout" },
      { classifier: "network", folds: 4, balance: true },
    ];
    for (const options of ways) {
      const evaluation = evaluate(rows, options);
      assertPlainJson(evaluation);
      assert.ok(evaluation.balancedAccuracy > 0.85 && evaluation.auc > 0.85, JSON.stringify(options));
      assert.deepEqual(evaluate(rows, options), evaluation);
    }
  });

  it("finds nothing in noise, because selection and search stay inside the folds", () => {
    for (const method of ["fdr", "forward", "pca"]) {
      near(
        meanOver(
          6,
          (seed) =>
            evaluate(selected(makeRows({ features: 60, effect: 0, seed }), { method, most: 3 }), { folds: 5 })
              .balancedAccuracy,
        ),
        0.5,
        0.1,
        method,
      );
    }
    near(
      meanOver(
        6,
        (seed) =>
          evaluate(makeRows({ effect: 0, repeats: 3, subjects: 30, seed }), {
            classifier: "tree",
            search: true,
            folds: 5,
          }).balancedAccuracy,
      ),
      0.5,
      0.1,
    );
  });

  it("searches a grid", () => {
    const { parameters, accuracy } = evaluate(makeRows({ effect: 4 }), {
      classifier: "svm",
      folds: 4,
      search: true,
      grid: { gamma: [500, 0.1] },
    });
    assert.equal(parameters.gamma, 0.1);
    assert.ok(accuracy > 0.9);
  });

  it("has intervals that repeats of a subject do not narrow, and that a perfect score does not close", () => {
    const widths = [1, 6].map((repeats) =>
      meanOver(4, (seed) =>
        evaluate(makeRows({ effect: 1, repeats, seed })).intervals.accuracy.reduce((low, high) => high - low),
      ),
    );
    near(widths[1] / widths[0], 1, 0.2);
    // Wilson's lower limit for n of n is n / (n + z²).
    near(evaluate(makeRows({ effect: 30, subjects: 16 })).intervals.accuracy, [16 / 19.8415, 1], 1e-3);
  });

  it("gives a baseline, a permutation p, a learning curve and a comparison", () => {
    const rows = makeRows({ effect: 4 }).filter((_, i) => i % 4 !== 1);
    const result = evaluate(rows, {
      permutations: 19,
      learningCurve: true,
      compare: [{ name: "stump", classifier: "tree", parameters: { maxDepth: 1 } }],
    });
    near([result.baseline, result.permutationP], [2 / 3, 0.05], 1e-12);
    assert.deepEqual(
      result.comparison.map(({ name }) => name),
      ["linear", "stump"],
    );
    assert.equal(result.learningCurve.at(-1).test, result.balancedAccuracy);
    assert.ok(result.learningCurve[0].rows < result.learningCurve[4].rows / 3);
  });

  it("names what is wrong with a table, or works around it", () => {
    const rows = makeRows();
    const changed = (change) => rows.map((row, i) => ({ ...row, ...change(row, i) }));
    assert.throws(() => evaluate(changed(() => ({ label: "a" }))), /only one class/);
    assert.throws(
      () => evaluate(changed((_, i) => i === 0 && { label: "rare" })),
      /"rare" has only one subject/,
    );
    assert.throws(
      () => evaluate(changed((_, i) => i === 4 && { f1: "high" })),
      /"f1" holds numbers, but row 5 has "high"/,
    );
    assert.throws(
      () => evaluate(rows.map(({ label, ...row }) => ({ ...row, class: label }))),
      /no column "label".*"class"/,
    );
    const { notes, accuracy } = evaluate(
      changed(({ f0 }, i) => ({
        f0: String(f0),
        f2: i % 5 ? i : null,
        same: 1,
        none: null,
        file: `${i}.csv`,
      })),
    );
    assert.ok(accuracy > 0.85);
    for (const name of ["same", "none", "file"]) assert.match(notes.join(), new RegExp(`"${name}"`));
  });
});

describe("a model", () => {
  const rows = makeRows({ effect: 5 });
  const steps = [{ node: "bandpass", order: 2 }];
  const train = (options) =>
    readModel(
      JSON.parse(
        JSON.stringify(
          runStudy({ ...selected(rows, { threshold: 1, correlation: 1 }), steps }, options).model,
        ),
      ),
    );
  const record = (features, rest) => recordOf(100, { f0: [0] }, { features, steps, ...rest });

  it("predicts from the features that were kept, after being stored", () => {
    for (const classifier of ["svm", "linear", "quadratic", "network", "tree", "boosting"]) {
      assert.deepEqual(
        [0, 5].map(
          (shift) =>
            predict(train({ classifier, folds: 2 }), record({ f0: shift, f1: 10 * shift })).prediction.label,
        ),
        ["class 0", "class 1"],
      );
    }
  });

  it("abstains with a reason, and notices other processing", () => {
    const model = train({});
    assert.match(predict(model, record({ f0: 1, f1: null })).prediction.reason, /missing: "f1"/);
    const named = { ...model, features: ["pulse_x", "f1"] };
    assert.match(
      predict(named, recordOf(100, [0], { features: { pulse_x: 1, f1: 1, pulse_quality: 0.2 } })).prediction
        .reason,
      /poor/,
    );
    assert.match(
      predict(model, record({ f0: 1, f1: 1 }, { steps: [{ node: "bandpass", order: 4 }] })).notes[0],
      /bandpass had order 4, not 2/,
    );
  });

  it("exports coefficients that give the same decision", () => {
    for (const classifier of ["linear", "quadratic"]) {
      const model = train({ classifier });
      const header = cHeader(model);
      const [[constant], centre, linear, quadratic] = ["CONSTANT", "CENTRE", "LINEAR", "QUADRATIC"].map(
        (name) =>
          new RegExp(`float PULSE_${name}[^=]*=([^;]*);`)
            .exec(header)[1]
            .match(/-?[\d.]+e[-+]\d+/g)
            .map(Number),
      );
      const features = { f0: 2.4, f1: 27 };
      const decision = model.features
        .map((name, i) => features[name] - centre[i])
        .reduce((total, d, i) => total + linear[i] * d + quadratic[i] * d * d, constant);
      const { scores } = predict(model, record(features)).prediction;
      near(decision, Math.log(scores["class 1"] / scores["class 0"]), 1e-4);
    }
    assert.throws(() => cHeader(train({})), /linear/);
    assert.doesNotMatch(
      cHeader({ ...train({ classifier: "linear" }), classes: ['a"\n#x */', "b??/"] }),
      /a"|#x|\?\?/,
    );
  });
});
