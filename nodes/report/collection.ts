import { isObject } from "../../src/core/objects";
import { isSimulated, type Shown, sortOf } from "../../src/present/payload";
import { studyTagOf } from "../shared/errands";
import type { Message } from "../shared/message";

interface Part {
  shown: Shown;
  /** The study or the dataset node that it comes from, and which of that one's runs. */
  from?: unknown;
  run?: unknown;
}

function originOf(msg: Message): Omit<Part, "shown"> {
  const tag = studyTagOf(msg);
  if (tag?.takeIds) return { from: `study ${tag.name}`, run: tag.errand };
  return isObject(msg._table) ? { from: msg._table.from, run: msg._table.number } : {};
}

/** The results on one page. They are all of the current run, and all real or all simulated. */
export class Collection {
  private readonly parts = new Map<string, Part>();

  /** Gives all that the page now holds. */
  add(shown: Shown, msg: Message): Shown[] {
    const { from, run } = originOf(msg);
    for (const [sort, part] of this.parts)
      if ((part.from === from && part.run !== run) || isSimulated(part.shown) !== isSimulated(shown))
        this.parts.delete(sort);
    this.parts.set(sortOf(shown), { shown, from, run });
    return Array.from(this.parts.values(), (part) => part.shown);
  }

  clear(): void {
    this.parts.clear();
  }
}
