import type { Meta } from "../../src/core/signal/types";
import { isStudyDeployed, type StudyTag } from "../../src/study/run/errand";

/** For a node that keeps something of each take: tells which takes their study no longer sends to it. */
export class Mirror {
  /** By study: its latest run, and the takes that have arrived since that began. */
  private readonly runs = new Map<string, { run?: string; arrived: Set<string> }>();

  /** Call it for every message from a study, with the take that it brings, if any. */
  notice({ name, run }: StudyTag, takeId: unknown): void {
    if (run !== undefined && this.runs.get(name)?.run !== run)
      this.runs.set(name, { run, arrived: new Set() });
    if (takeId !== undefined) this.runs.get(name)?.arrived.add(String(takeId));
  }

  /** For a study's last message. A take that was removed is stale, and so is one that failed on its way here. */
  staleRows({ name, run, takeIds = [] }: StudyTag): (row: { study?: string; meta: Meta }) => boolean {
    const current = new Set(takeIds);
    const arrived = run === undefined ? current : this.runs.get(name)!.arrived;
    return ({ study, meta }) => {
      if (!study) return false;
      if (study !== name) return !isStudyDeployed(study);
      return !current.has(String(meta.takeId)) || !arrived.has(String(meta.takeId));
    };
  }
}
