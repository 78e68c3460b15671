import type { Box } from "../box";
import type { Flow } from "../flow";
import { Page } from "../page";

/** A study's page on node-red-dashboard. Live windows and results come through one input, and are told apart here. */
export class StudyDashboard extends Page {
  /** Sends the live windows. */
  readonly live: Box;

  constructor(
    flow: Flow,
    position: number,
    private readonly studyName: string,
    private readonly input: Box,
  ) {
    super(flow, position);
    this.column = 2;
    this.live = input.to(flow.only("live", "payload.live", true));
  }

  /** Sends the results that have this `title`, which is their classify node's name, or this `kind`. */
  resultsOf(key: "title" | "kind", value: string): Box {
    this.flow.row(1);
    return this.input.to(this.flow.only(`only ${value}`, `payload.${key}`, value));
  }

  /** The verdict in words, and the rate. */
  verdictPanel(judged = this.live): void {
    this.panel("The person on the sensor");
    judged.to(this.text("verdict", 2));
    judged.to(this.gauge("rate"));
    this.notice("link", `<a href="../pulse/${this.studyName}">Record, review and results</a>`);
  }

  scoreGauge(): void {
    const looks = { title: "Score of that label", label: "0 to 1", max: 1 };
    this.live.to(this.gauge("score", { features: "prediction_score" }, looks));
  }
}
