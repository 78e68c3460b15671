import type { Box } from "./box";
import { cohort, OWN_DATA, OWN_DEVICE, SIMULATED, stages } from "./common";
import { liveSignal } from "./device";
import { Flow } from "./flow";
import { Page } from "./page";

const MEASURING = ["bandpass", "peak-detect", "apg-features", "contour-features", "harmonics", "ber"];

/** They do not depend on the sensor's gain, and a live window is long enough for each. */
const STUDY_FEATURES =
  "*_rate_bpm, *_rmssd_ms, *_sdnn_ms, *_a_mean, *_ageing_index, *_ai_pct, *_ri_pct, *_t4_t, *_a1_a2, *_a1_a3, *_ber_*";

export function station(): Flow {
  const flow = new Flow(
    "study",
    "Study",
    `Record, correct and score a study from one page, at /pulse/study. The page needs no dashboard.

The signal is SIMULATED until a device sends. Simulated takes stay out of the results as soon as there is a real one.

${OWN_DEVICE}

**A second study.** Start it in the page's Studies view. {study} in the names of the dataset, the model and the report keeps the studies apart.`,
  );
  flow.group("The sensor and the study");
  const signal = liveSignal(flow, { offset: 512, gains: "100" });
  const study = signal.to(flow.pulse("study"));
  signal.from(1, study);
  flow.group("Measure takes and live windows alike");
  const review = study.to(...stages(flow, "notch", ...MEASURING, "variability", "review"));
  flow.group("Score, report, and back to the page");
  const page = flow.pulse("review", {}, "to the page");
  const table = review.to(flow.pulse("dataset", { dataset: "{study}", features: STUDY_FEATURES }));
  const report = flow.pulse("report", { title: "Study report: {study}", fileName: "{study}", collect: true });
  const scores = table.to(flow.pulse("fdr-select"), flow.pulse("classify", { model: "{study}" }, "train"));
  const tests = table.to(flow.pulse("stats"));
  for (const result of [scores, tests]) {
    result.to(report);
    result.to(page);
  }
  report.to(page);
  review.from(1, flow.pulse("classify", { model: "{study}" }, "predict"), page);
  flow.node("catch", "any error", { scope: null, uncaught: false }).to(page);
  return flow;
}

export function folderReport(): Flow {
  const flow = new Flow(
    "folder",
    "Folder to report",
    `Measures every recording, compares the groups, scores a classifier, and writes one report, to pulse/reports in the user folder.\n\n${SIMULATED}\n\n${OWN_DATA}\n\nThe page needs node-red-dashboard.`,
  );
  flow.group("Measure every recording");
  const records = cohort(flow, "two-groups", 30).to(...stages(flow, ...MEASURING));
  const table = records.to(flow.pulse("dataset", { dataset: "folder" }));
  flow.group("Compare, score and report");
  const page = new Page(flow, 8);
  page.panel("Result");
  const report = flow.pulse("report", { title: "Study report", fileName: "folder-study", collect: true });
  const trained = table.to(flow.pulse("fdr-select"), flow.pulse("classify", { permutations: 19 }));
  const results: Box[] = [
    trained,
    table.to(flow.pulse("stats", { features: "*_rate_bpm, *_a_mean, *_p2_p1, *_ai_pct, *_a1_a2" })),
  ];
  for (const result of results) result.to(report);
  trained.to(page.table("scores", "", 5));
  report.to(page.reportLink("Open the report", "pulse-folder/study"));
  page.panel("The last recording's beats");
  records.to(flow.pulse("beat-table"), page.table("beats", "time_s, good, interval_ms, b_a, ri_pct", 7));
  return flow;
}
