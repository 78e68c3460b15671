import { cohort, OWN_DATA, OWN_DEVICE, SIMULATED, stages } from "./common";
import { liveSignal } from "./device";
import { type Box, Flow } from "./flow";
import { Page } from "./page";

const study = (id: string, title: string, reproduces: string, departs: string): Flow =>
  new Flow(
    id,
    title,
    `**Reproduces** ${reproduces}\n\n**Departs** ${departs}\n\n${SIMULATED}\n\n${OWN_DATA}\n\nIt needs node-red-dashboard.`,
  );

export function kalange(): Flow {
  const flow = study(
    "kalange",
    "Kalange",
    "Kalange (2011): three piezo sensors; spectrum, Poincaré and contour; Student's t-tests between the practitioner's groups; dominance and its agreement with the practitioner; the contact-pressure sweep.",
    "The piezo signal is integrated before its shape is measured. Holm's adjusted p stands beside the raw one. The study gives no threshold for a pair of doshas, so 15% is ours, and its t4 is taken to end at the notch.",
  );
  flow.group("Three piezo sensors");
  const pulses = cohort(flow, "three-points", 24).to(
    flow.pulse("notch"),
    flow.pulse("transform", { operation: "integrate" }, "integrate"),
    flow.pulse("bandpass", { highpass: 0.3, order: 1, edges: "highpass" }),
  );
  flow.group("Measure");
  const records = pulses.to(
    ...stages(flow, "peak-detect", "contour-features", "harmonics", "variability", "dosha"),
  );
  const table = records.to(flow.pulse("dataset", { dataset: "kalange" }));
  flow.group("One subject");
  const page = new Page(flow, 2);
  page.panel("The last subject");
  for (const plot of ["spectrum", "poincare", "shares"])
    records.to(page.plot(plot, { plot, perSecond: 1 }, plot === "poincare" ? 6 : 5));
  flow.group("Compare the groups");
  page.panel("The practitioner's groups");
  const tests = table.to(
    flow.pulse(
      "stats",
      {
        analysis: "student",
        features:
          "pitta_p2_p1, pitta_v_time_s, pitta_p2_time_s, pitta_period_s, pitta_rate_bpm, pitta_a1_a2, pitta_a1_a3",
      },
      "t-tests",
    ),
  );
  tests.to(page.plot("group means", { plot: "means", features: "pitta_p2_p1" }));
  tests.to(page.table("t-test table", "feature, first, second, p, pHolm", 8));
  table.to(
    flow.pulse("stats", { analysis: "regression", features: "pitta_p2_p1, pitta_v_p1" }, "against age"),
    page.table("age", "feature, slope, r, p", 3),
  );
  page.panel("Dominance and contact pressure");
  const agreement = table.to(flow.pulse("stats", { analysis: "agreement" }, "agreement"));
  agreement.to(page.plot("agreement matrix", { plot: "confusion" }));
  agreement.to(page.table("kappa", "", 2));
  flow.group("Contact-pressure sweep");
  const sweep = cohort(flow, "pressure-sweep", 3, "simulated sweep").to(
    ...stages(flow, "bandpass", "peak-detect", "contour-features"),
    flow.pulse("dataset", { dataset: "kalange-sweep" }),
    flow.pulse("stats", { analysis: "sweep" }, "sweep"),
  );
  sweep.to(page.plot("sweep plot", { plot: "sweep" }));
  sweep.to(page.table("best pressure", "subject, bestPressure, from, to", 4));
  return flow;
}

const MEALS = ["after breakfast", "before lunch", "after lunch"];

export function kaur(): Flow {
  const flow = study(
    "kaur",
    "Kaur",
    "Kaur (2015): six fingers at three times of day; the mean and SD of b/a to e/a, 48 features; the truncated, reduced and super-reduced sets; SVMs and sigmoid networks on the three two-class problems.",
    "The study selected features on all rows and chose its model on 16 test rows. Here selection is refitted in each fold, folds are split by subject, and every classifier is shown with its interval. Files need `{subject}`, `{label}` and `{finger}` in their name pattern.",
  );
  flow.group("Six fingers, three times a day");
  const merged = { dataset: "kaur", features: "*_a_mean, *_a_sd", combine: "merge", mergeBy: "finger" };
  const stored = cohort(flow, "six-fingers", 25).to(
    ...stages(flow, "bandpass", "peak-detect", "apg-features"),
    flow.pulse("dataset", merged, "48 features"),
  );
  const ready = stored.to(flow.set("ask for the tables", [["payload", "", "str"]]));
  const page = new Page(flow, 3);
  const compare =
    "svm kernel=polynomial degree=2; svm kernel=polynomial degree=3; network activation=sigmoid hidden=4; network activation=sigmoid hidden=4x3";
  for (const labels of [
    ["after breakfast", "before lunch"],
    ["after breakfast", "after lunch"],
    ["before lunch", "after lunch"],
  ]) {
    flow.group(labels.join(" against "));
    const table = ready.to(
      flow.pulse("dataset", { ...merged, keepLabels: labels.join(", ") }, "two of the times"),
    );
    for (const [set, correlation] of [
      ["truncated", 1],
      ["reduced", 0.6],
      ["super-reduced", 0.4],
    ] as const) {
      page.panel(`${labels.map((label) => "ABC"[MEALS.indexOf(label)]).join("–")}, ${set} set`);
      if (set === "truncated")
        page.template("key", "A: after breakfast. B: before lunch. C: after lunch.", 1);
      const selected = table.to(flow.pulse("fdr-select", { correlation }, set));
      selected.to(
        flow.pulse("classify", { folds: 5, compare }, "SVMs and networks"),
        page.plot("comparison", { plot: "comparison" }, set === "truncated" ? 4 : 5),
      );
      selected.to(page.plot("selection", { plot: set === "truncated" ? "correlation" : "ranking" }, 7));
    }
  }
  return flow;
}

export function parikh(): Flow {
  const flow = study(
    "parikh",
    "Parikh",
    "Parikh and Thakker (2015): ten 2 Hz band energies; linear and diagonal quadratic discriminants with 10-fold cross-validation; a live verdict; the coefficients as a C header for firmware/classifier.",
    `The mean is removed before the FFT, so the sensor's offset does not fill the first band. The device does not filter: for it, train on records that went through no notch or low-pass.\n\n${OWN_DEVICE}`,
  );
  const measuring = (): Box[] => [
    flow.pulse("notch"),
    flow.pulse("bandpass", { edges: "lowpass", lowpass: 30 }, "low-pass"),
    flow.pulse("transform", { operation: "normalise" }, "normalise"),
    ...stages(flow, "peak-detect", "harmonics", "ber"),
  ];
  flow.group("Band energies of a group");
  const table = cohort(flow, "two-groups", 40).to(
    ...measuring(),
    flow.pulse("dataset", { dataset: "parikh", features: "*_ber_*" }),
  );
  flow.group("Train and export");
  const page = new Page(flow, 4);
  const [linear] = ["linear", "quadratic"].map((classifier) => {
    page.panel(`The ${classifier} discriminant`);
    const trained = table.to(
      flow.pulse("classify", { classifier, model: `parikh-${classifier}`, positive: "healthy" }, classifier),
    );
    trained.to(page.table("scores", "", 4));
    trained.to(
      page.plot(
        "result",
        { plot: classifier === "linear" ? "confusion" : "roc" },
        classifier === "linear" ? 4 : 6,
      ),
    );
    return trained;
  });
  flow.group("The sensor");
  const signal = liveSignal(flow, { tidal: 0.4, dicrotic: 0.42 });
  flow.group("Live verdict");
  page.panel("Live");
  const verdict = signal.to(...measuring(), flow.pulse("classify", { model: "parikh-linear" }, "predict"));
  verdict.to(page.text("verdict"));
  verdict.to(page.plot("spectrum", { plot: "spectrum" }));
  flow.group("Train and export");
  linear.from(
    1,
    flow.node("file", "pulse_model.h", {
      filename: "pulse/pulse_model.h",
      filenameType: "str",
      appendNewline: false,
      createDir: true,
      overwriteFile: "true",
      encoding: "none",
    }),
  );
  linear.from(1, page.template("C header", '<pre style="font-size:11px;margin:0">{{msg.payload}}</pre>', 4));
  return flow;
}

export function kadarmandalgi(): Flow {
  const flow = study(
    "kadarmandalgi",
    "Kadarmandalgi",
    "Kadarmandalgi (2019): three optical sensors; downsampling by 2, the minimum removed, a Chebyshev low-pass; peaks by mean + SD; AI, RI and PWV; a standard pulse of healthy people, and a subject drawn over it.",
    "Beats are aligned before they are averaged. RI is taken without the offset, AI is divided by the pulse's height, and PWV comes from the delay between two sensors, with its uncertainty. Records labelled `healthy` go into the standard; any other is compared with it.",
  );
  flow.group("Healthy people, then one subject");
  const healthy = cohort(flow, "healthy-wrists", 30);
  const subject = flow.pulse(
    "source",
    {
      mode: "simulateRecord",
      seconds: 20,
      rate: 500,
      channelCount: 3,
      gains: "60, 110, 60",
      delaysMs: "2.5, 1.25, 0",
      offset: 512,
      noise: 0.002,
      meta: "subject=simulated patient",
    },
    "simulated subject",
  );
  flow.group("Condition");
  const volts = flow.pulse("transform", { operation: "volts" }, "volts");
  for (const source of [healthy, subject]) source.to(volts);
  const clean = volts.to(
    flow.pulse("transform", { operation: "decimate" }, "downsample"),
    flow.pulse("transform", { offset: "minimum" }, "offset"),
    flow.pulse("bandpass", { edges: "lowpass", lowpass: 6, family: "chebyshev", order: 5 }, "Chebyshev"),
  );
  flow.group("Measure and compare");
  const route = clean.to(
    flow.pulse("peak-detect", { method: "kadarmandalgi" }),
    flow.pulse("contour-features", { outliers: "sd" }),
    flow.pulse("transit", { method: "peak" }),
    flow.pulse("dosha"),
    flow.branch("healthy?", "payload.meta.label", "healthy"),
  );
  const standard = route.to(
    flow.pulse("reference", { mode: "build", standard: "kadarmandalgi" }, "build the standard"),
  );
  standard.to(subject);
  const compared = route.from(1, flow.pulse("reference", { standard: "kadarmandalgi" }, "compare"));
  flow.group("Dashboard");
  const page = new Page(flow, 5);
  const indices = "kadarmandalgi_ai_pct, kadarmandalgi_ri_pct, rate_bpm, velocity_m_s";
  page.panel("The standard");
  standard.to(page.table("standard values", indices, 8));
  page.panel("The subject over it");
  compared.to(page.text("verdict"));
  for (const channel of ["vata", "pitta", "kapha"])
    compared.to(page.plot(channel, { plot: "standard", channel }));
  page.panel("The subject's values");
  compared.to(page.table("subject values", indices, 8));
  compared.to(page.plot("shares", { plot: "shares" }));
  return flow;
}

export function jain(): Flow {
  const flow = study(
    "jain",
    "Jain",
    "Jain and Birwadkar (2019): the mean, median, maximum and minimum of the peak and notch amplitudes, and gender; a network, trees by Gini and by information gain, boosting and an SVM, each with a grid search; learning curves.",
    "The study's analogue band of 0.7 to 2.34 Hz would erase the notch, so the band here ends at 8 Hz. The search is nested, so the scored subjects never choose a parameter. Gender comes from `meta` or a subject sheet.",
  );
  flow.group("Amplitude features");
  const table = cohort(flow, "two-groups", 30).to(
    flow.pulse("bandpass", { highpass: 0.7, lowpass: 8 }),
    ...stages(flow, "peak-detect", "contour-features"),
    flow.pulse("dataset", { dataset: "jain", features: "*_amplitude_*", details: "gender" }),
  );
  flow.group("Five classifiers, each with a grid search");
  const page = new Page(flow, 6);
  const searching = { search: true, folds: 5, learningCurve: true };
  const network = table.to(
    flow.pulse(
      "classify",
      {
        ...searching,
        classifier: "network",
        epochs: 60,
        grid: "hidden=4,16",
        compare: "tree criterion=gini; tree criterion=entropy; boosting trees=40; svm",
      },
      "network and others",
    ),
  );
  page.panel("Compared");
  network.to(page.plot("comparison", { plot: "comparison" }, 4));
  network.to(page.table("scores", "", 6));
  page.panel("Learning curves");
  network.to(page.plot("network curve", { plot: "learning" }));
  table.to(
    flow.pulse("classify", { ...searching, classifier: "tree" }, "tree"),
    page.plot("tree curve", { plot: "learning" }),
  );
  page.panel("The network");
  network.to(page.plot("confusion", { plot: "confusion" }, 4));
  network.to(page.plot("roc", { plot: "roc" }, 6));
  return flow;
}
