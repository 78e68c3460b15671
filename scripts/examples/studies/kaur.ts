import { stages } from "../common";
import type { Flow } from "../flow";
import { StudyFlow } from "./study-flow";

const FINGERS = ["left", "right"].flatMap((hand) =>
  ["index", "middle", "ring"].map((finger) => `${hand}_${finger}`),
);
/** One hidden layer of 2 to 7 neurons, and the four networks with two. */
const LAYERS = ["2", "3", "4", "5", "6", "7", "2x4", "2x5", "2x6", "3x5"];
const OTHERS = [
  "svm kernel=polynomial degree=2",
  "svm kernel=polynomial degree=3",
  ...LAYERS.map((hidden) => `network activation=sigmoid hidden=${hidden} penalty=0.01`),
];
const SETS = { truncated: 1, reduced: 0.6, "super-reduced": 0.4 };

export function kaur(): Flow {
  const study = new StudyFlow({
    title: "Kaur",
    position: 3,
    reproduces:
      "Kaur (2015): six fingers at three times of day; the mean and SD of b/a to e/a, 48 features; the truncated, reduced and super-reduced sets; SVMs with a search of cost and gamma, and sigmoid networks, on each pair of labels. The label is the time of day, or any of your own.",
    departs:
      'The study selected features on all rows and chose its model on 16 test rows. Here selection is refitted in each fold, folds are split by subject, and every classifier is shown with its interval. The node "68/32 split" scores as the study did. The live result comes from a model of single fingers.',
    study: {
      fields: `label=after breakfast/before lunch/after lunch, finger=${FINGERS.join("/")}, age (years), sex`,
      seconds: 30,
    },
    group: ["six-fingers", 25],
    device: { tidal: 0.38, dicrotic: 0.39 },
  });
  const { flow, dashboard, name } = study;
  const review = study.study.to(
    study.oneChannel(),
    ...stages(flow, "bandpass", "peak-detect", "apg-features"),
    study.review(),
  );

  flow.group("Three sets of features");
  const ratios = { dataset: name, features: "*_a_mean, *_a_sd" };
  const merged = review.to(
    flow.pulse("dataset", { ...ratios, combine: "merge", mergeBy: "finger" }, "48 features"),
  );
  const scoring = { pairs: true, search: true, searchFolds: 2, folds: 5, compare: OTHERS.join("; ") };
  const selected = Object.entries(SETS).map(([set, correlation]) =>
    merged.to(flow.pulse("fdr-select", { correlation }, set)),
  );
  const results = Object.keys(SETS).map((set, index) =>
    selected[index].to(flow.pulse("classify", { ...scoring, model: `${name}-${set}` }, `${set} set`)),
  );
  results.push(
    selected[1].to(
      flow.pulse(
        "classify",
        { ...scoring, validation: "holdout", model: `${name}-split` },
        "reduced set, 68/32 split",
      ),
    ),
  );

  flow.group("One finger, live");
  const single = review.to(
    flow.pulse("dataset", ratios, "a row a finger"),
    flow.pulse("classify", { model: name, classifier: "linear", folds: 5 }, "single fingers"),
  );
  const judged = review.from(1, flow.pulse("classify", { model: name }, "predict"));

  study.livePanel(judged);
  dashboard.panel("Score and APG");
  study.scoreGauge(judged);
  judged.to(dashboard.plot("beat", { plot: "apg" }));
  dashboard.panel("The model of single fingers");
  single.to(dashboard.table("scores", "", 5));
  single.to(dashboard.plot("confusion", { plot: "confusion" }));
  return study.finish([...results, single], [[judged, 0]]);
}
