import { own } from "../../src/core/objects";
import type { Signal } from "../../src/core/signal/types";
import { shortNumber } from "../../src/core/text";
import type { Level } from "./status";

/** A status that shows one feature of the first channel that has it. */
export function featureStatus(
  feature: string,
  text: (value: string) => string,
  otherwise = "not measurable",
): (signal: Signal) => [string, Level] {
  return ({ channels, features }) => {
    const value = Object.keys(channels)
      .map((name) => own(features, `${name}_${feature}`))
      .find((found) => typeof found === "number");
    return value === undefined ? [otherwise, "warning"] : [text(shortNumber(value, 3)), "ok"];
  };
}
