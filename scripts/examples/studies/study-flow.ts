// The one shape that the five studies share: a device or a simulated group, a study, one measuring chain, and a report.
import type { Box } from "../box";
import { cohort, OWN_DEVICE, SIMULATED } from "../common";
import { liveSignal } from "../device";
import { Flow } from "../flow";
import { Page } from "../page";

interface Paper {
  /** The study's name, and its tab's title. */
  title: string;
  /** Its dashboard page's place in the menu. */
  position: number;
  reproduces: string;
  departs: string;
  /** Settings of the study node, of the simulated group's source and of the simulated device. */
  study: Record<string, unknown>;
  group: [cohort: string, subjects: number];
  device: Record<string, unknown>;
}

const POINTS = "vata, pitta, kapha";

export const THREE_POINTS = { study: { channels: POINTS }, device: { channelCount: 3 } };

export class StudyFlow {
  readonly flow: Flow;
  /** Sends takes and live windows. */
  readonly study: Box;
  readonly dashboard: Page;
  /** For its datasets and models, of which each study that is opened has its own. */
  readonly name = "{study}-study";
  private readonly studyName: string;

  constructor(private readonly paper: Paper) {
    const { title, reproduces, departs } = paper;
    this.studyName = title.toLowerCase();
    const about = [
      `**Reproduces** ${reproduces}`,
      `**Departs** ${departs}`,
      `Record, correct and run it on its page, at /pulse/${this.studyName}. ${SIMULATED} They are left out as soon as the study has a real take.`,
      OWN_DEVICE,
      '**Your own files.** Drop them on the page. Or open the node "subjects", set *Signal from* to a folder, and give a name pattern such as `{label}_{subject}`. A subject sheet goes in each dataset node.',
      "The gauges need node-red-dashboard.",
    ];
    const flow = (this.flow = new Flow(`${this.studyName}-study`, title, about.join("\n\n")));
    flow.group("A sensor, or a group of subjects");
    const signal = liveSignal(flow, paper.device);
    const subjects = cohort(flow, ...paper.group, "subjects");
    flow.group("Measure takes and live windows alike");
    this.study = flow.pulse("study", { study: this.studyName, ...paper.study });
    signal.to(this.study);
    signal.from(1, this.study);
    subjects.to(this.study);
    this.dashboard = new Page(flow, paper.position);
  }

  /** Ends the measuring chain. */
  review(name = ""): Box {
    return this.flow.pulse("review", { study: this.studyName }, name);
  }

  /** For a chain that is built for one sensor. */
  oneChannel(): Box {
    return this.flow.pulse("transform", { operation: "follow" }, "one channel");
  }

  /** The live verdict in words, and the rate. `judged` sends live windows. */
  livePanel(judged: Box): void {
    const { dashboard } = this;
    this.flow.group("Dashboard");
    dashboard.panel("The person on the sensor");
    judged.to(dashboard.text("verdict", 2));
    judged.to(dashboard.gauge("rate"));
    dashboard.template("link", `<a href="../pulse/${this.studyName}">Record, review and results</a>`, 1);
  }

  scoreGauge(judged: Box): void {
    const looks = { title: "Score of that label", label: "0 to 1", max: 1 };
    judged.to(this.dashboard.gauge("score", { features: "prediction_score" }, looks));
  }

  /** `results` go into the report and onto the page. `shown` only go onto the page. */
  finish(results: Box[], shown: [box: Box, output: number][]): Flow {
    const { flow } = this;
    flow.group("Report, and back to the page");
    const report = flow.pulse("report", {
      title: `${this.paper.title}'s study: {study}`,
      fileName: "{study}",
      collect: true,
    });
    const page = this.review("to the page");
    for (const result of results) {
      result.to(report);
      result.to(page);
    }
    report.to(page);
    for (const [box, output] of shown) box.from(output, page);
    flow.node("catch", "any error", { scope: null, uncaught: false }).to(page);
    return flow;
  }
}
