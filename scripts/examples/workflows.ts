import { cohort, OWN_DATA, OWN_DEVICE, SIMULATED, stages } from "./common";
import { type Box, Flow } from "./flow";
import { Page } from "./page";

const MEASURING = ["bandpass", "peak-detect", "apg-features", "contour-features", "harmonics", "ber"];

export function station(): Flow {
  const flow = new Flow(
    "station",
    "Recording station",
    `Collect a study from one page: enter a subject and a label, watch the signal, record 10 s, add it to the dataset, train, and open the report.

The signal is SIMULATED until you change the source. "Add simulated subjects" gives enough rows to try training; "Clear the dataset" sets them aside.

${OWN_DEVICE}

It needs node-red-dashboard.`,
  );
  const page = new Page(flow, 7);
  flow.group("Watch the signal");
  page.panel("1. Signal");
  const device = flow.pulse("source", { mode: "simulate" }, "signal");
  const live = device.from(1, flow.pulse("bandpass"), flow.pulse("peak-detect"));
  live.to(page.chart("Waveform (min:s)"));
  live.to(page.text("quality"));
  flow.group("Show problems");
  const problem = page.template(
    "problem",
    `<div style="color:#c62828">{{msg.error.message.replace('PulseError: ', '')}}</div>`,
    4,
  );
  const caught = flow.node("catch", "any error", { scope: null, uncaught: false });
  caught.to(problem);
  const later = {
    op1: "",
    op2: "",
    op1type: "nul",
    op2type: "str",
    duration: "20",
    extend: true,
    units: "s",
    reset: "",
    bytopic: "all",
    topic: "topic",
    outputs: 1,
  };
  caught.to(
    flow.node("trigger", "20 s later", later),
    flow.set("clear it", [["error", "{}", "json"]]),
    problem,
  );

  flow.group("Record");
  page.panel("2. Record");
  const options = ["subject", "label"].map((value) => ({
    label: value[0].toUpperCase() + value.slice(1),
    value,
    type: "text",
    required: true,
    rows: null,
  }));
  const form = page.widget("ui_form", "subject and label", {
    label: "",
    options,
    formValue: { subject: "", label: "" },
    payload: "",
    submit: "Record 10 s",
    cancel: "",
    topic: "",
    topicType: "str",
    splitLayout: false,
  });
  const recorder = form.to(
    flow.set("start", [
      ["meta", "payload", "msg"],
      ["action", "start", "str"],
    ]),
    flow.pulse("recorder", { autostart: false, duration: 10 }),
  );
  device.from(1, recorder);
  const saved = recorder.to(flow.set("remember the file", [["flow.lastRecording", "filename", "msg"]]));
  flow
    .node("status", "recorder status", { scope: [recorder.json.id] })
    .to(page.template("progress", "Recorder: {{msg.status.text || 'ready'}}", 1));
  const [takeText, takePlot] = [
    page.text("the take", 1, "Nothing recorded yet."),
    page.plot("take", { plot: "waveform" }, 5, ""),
  ];
  const add = page.button("Add to the dataset").to(
    flow.set("the last file", [
      ["filename", '[$flowContext("lastRecording"), "nothing-recorded-yet"][0]', "jsonata"],
      ["store", "yes", "str"],
      ["action", "table", "str"],
    ]),
  );

  flow.group("Measure");
  page.panel("3. Study");
  const rows = page.text("rows", 2, "Add a recording, or simulated subjects.");
  const read = flow.pulse("source", {}, "read the file");
  for (const box of [saved, add]) box.to(read);
  const [first, ...others] = stages(flow, ...MEASURING);
  const route = read.to(first, ...others, flow.branch("to be stored?", "store", "yes"));
  page
    .button("Add simulated subjects")
    .to(
      flow.set("store them", [["store", "yes", "str"]]),
      flow.pulse("source", { mode: "cohort", subjects: 20 }, "simulated subjects"),
      first,
    );
  const dataset = route.to(flow.pulse("dataset", { dataset: "station" }));
  dataset.to(rows);
  for (const view of [takeText, takePlot]) route.from(1, view);

  flow.group("Train and report");
  const trained = page
    .button("Train")
    .to(
      flow.pulse("dataset", { dataset: "station" }, "the table"),
      flow.pulse("fdr-select"),
      flow.pulse("classify", { model: "station" }),
    );
  trained.to(page.table("scores", "", 4, "Training needs two labels, with two or more subjects each."));
  trained.to(
    flow.pulse("report", { title: "Study report", fileName: "station-study" }),
    page.reportLink("Open the study's report", "pulse-station/study"),
  );
  route.from(
    1,
    flow.pulse("report", { title: "Recording report" }),
    page.reportLink("Open the last recording's report", "pulse-station/recording"),
  );
  page
    .button("Clear the dataset")
    .to(
      flow.set("clear", [["action", "clear", "str"]]),
      flow.pulse("dataset", { dataset: "station" }, "set aside"),
    );
  return flow;
}

export function folderReport(): Flow {
  const flow = new Flow(
    "folder",
    "Folder to report",
    `Measures every recording, compares the groups, scores a classifier, and writes one report, to pulse/reports in the user folder.\n\n${SIMULATED}\n\n${OWN_DATA}\n\nThe page needs node-red-dashboard.`,
  );
  flow.group("Measure every recording");
  const table = cohort(flow, "two-groups", 30).to(
    ...stages(flow, ...MEASURING),
    flow.pulse("dataset", { dataset: "folder" }),
  );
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
  return flow;
}
