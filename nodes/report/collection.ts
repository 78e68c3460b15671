import type { Message } from "../../src/core/message";
import { isObject } from "../../src/core/objects";
import { isSimulated, type Shown, sortOf } from "../../src/present/payload";
import { studyTagOf } from "../../src/study/run/study-tag";

interface Section {
  shown: Shown;
  /** The study or the dataset node that it comes from, and which of that one's runs. */
  from?: unknown;
  run?: unknown;
}

function originOf(msg: Message): Omit<Section, "shown"> {
  const tag = studyTagOf(msg);
  if (tag?.studyRevision !== undefined) return { from: `study ${tag.name}`, run: msg._errand };
  return isObject(msg._table) ? { from: msg._table.from, run: msg._table.number } : {};
}

/** The results on one page. They are all of the current run, and all real or all simulated. */
export class Collection {
  private readonly sections = new Map<string, Section>();

  /** Gives all that the page now holds. */
  add(shown: Shown, msg: Message): Shown[] {
    const { from, run } = originOf(msg);
    for (const [sort, section] of this.sections)
      if ((section.from === from && section.run !== run) || isSimulated(section.shown) !== isSimulated(shown))
        this.sections.delete(sort);
    this.sections.set(sortOf(shown), { shown, from, run });
    return Array.from(this.sections.values(), (section) => section.shown);
  }

  clear(): void {
    this.sections.clear();
  }
}
