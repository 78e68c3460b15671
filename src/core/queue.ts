/** Does work one piece at a time, in the order in which it was given. A failure does not hold up what follows. */
export class Queue {
  private last: Promise<unknown> = Promise.resolve();
  private unfinished = 0;

  get isIdle(): boolean {
    return this.unfinished === 0;
  }

  run<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    this.unfinished++;
    const result = this.last.then(work).finally(() => this.unfinished--);
    this.last = result.catch(() => {});
    return result;
  }

  /** Settles when all the work that was given so far has ended. */
  async idle(): Promise<void> {
    await this.last;
  }
}
