import type { Problem } from "./protocol";

const MOST_KEPT = 20;
/** A fault of the live signal repeats for as long as it lasts, so one that has stopped repeating is over. */
const LAPSE_MS = 8000;
const REPEATS_OF_A_LIVE_FAULT = 3;

/** The flow's errors, each once. */
export class Problems {
  private readonly byMessage = new Map<string, Problem & { count: number; at: number }>();

  constructor(private readonly onChange: () => void) {}

  add(
    message: string,
    { node, takeId, isOfRun = false }: { node?: string; takeId?: string; isOfRun?: boolean } = {},
  ): void {
    const problem = this.byMessage.get(message) ?? { message, node, takeIds: [], isOfRun, count: 0, at: 0 };
    if (takeId && !problem.takeIds.includes(takeId)) problem.takeIds.push(takeId);
    problem.isOfRun ||= isOfRun;
    problem.at = performance.now();
    problem.count++;
    this.byMessage.set(message, problem);
    if (this.byMessage.size > MOST_KEPT) this.byMessage.delete(this.byMessage.keys().next().value!);
    this.onChange();
  }

  list(): Problem[] {
    for (const { message, isOfRun, count, at } of this.byMessage.values())
      if (!isOfRun && count >= REPEATS_OF_A_LIVE_FAULT && performance.now() - at > LAPSE_MS)
        this.byMessage.delete(message);
    return Array.from(this.byMessage.values(), ({ count, at, ...problem }) => problem);
  }

  clear(): void {
    this.byMessage.clear();
    this.onChange();
  }
}
