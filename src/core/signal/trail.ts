import { mapValues, own } from "../objects";
import { clipSpans, mergeSpans, secondsOf } from "./signal";
import type { Signal } from "./types";

/** The last few seconds of a stream's blocks, for showing. */
export class Trail {
  private blocks: Signal[] = [];

  constructor(private readonly seconds: number) {}

  add(block: Signal): void {
    const last = this.blocks.at(-1);
    if (last && !continues(last, block)) this.blocks = [];
    this.blocks.push(block);
    const from = block.start + secondsOf(block) - this.seconds;
    while (this.blocks.length > 1 && this.blocks[1].start <= from) this.blocks.shift();
  }

  signal(): Signal | undefined {
    const { blocks } = this;
    const last = blocks.at(-1);
    if (!last) return undefined;
    const { start } = blocks[0];
    const channels = mapValues(last.channels, (_, name) =>
      ([] as number[]).concat(...blocks.map((block) => block.channels[name])),
    );
    const beatsOf = (name: string) =>
      blocks.flatMap((block) => own(block.beats, name) ?? []).filter(({ peak }) => peak >= start);
    return {
      ...last,
      start,
      channels,
      gaps: clipSpans(mergeSpans(blocks.flatMap((block) => block.gaps)), start, Infinity),
      ...(last.beats && { beats: mapValues(last.beats, (_, name) => beatsOf(name)) }),
    };
  }
}

/** Whether `block` is the next piece of the same stream. */
export function continues(previous: Signal, block: Signal): boolean {
  const [before, now] = [Object.keys(previous.channels), Object.keys(block.channels)];
  return (
    block.rate === previous.rate &&
    block.epoch === previous.epoch &&
    Math.abs((block.start - previous.start) * block.rate - secondsOf(previous) * block.rate) < 0.5 &&
    block.content === previous.content &&
    now.length === before.length &&
    now.every((name, index) => name === before[index] && own(block.roles, name) === own(previous.roles, name))
  );
}
