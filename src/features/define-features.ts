import { PulseError } from "../core/errors";
import { type Feature, type FeatureInfo, Findings } from "../core/feature";
import { type Definition, type ParameterValues, Registry, withParameters } from "../core/registry";
import { withExclusions } from "../core/signal/edits";
import { withStep } from "../core/signal/signal";
import type { Signal } from "../core/signal/types";

export type CatalogueEntry = Required<FeatureInfo> & { node: string };

export interface FeatureSet<
  Input extends object = object,
  Parameters extends object = object,
> extends Definition<Parameters> {
  /** Each gives `<channel>_<name>`. Its `value` gets what `analyse` gave, and gives a number or the reason for none. */
  features: readonly Feature<Input>[];
  /**
   * What the features of one channel are worked out from, or the reason that there are none. Samples inside
   * `record.gaps` are not real. A set whose node measures in a way of its own leaves this out.
   */
  analyse?(record: Signal, channel: string, parameters: Parameters): Input | string;
}

const sets = new Registry<FeatureSet>("features");
const entries = new Map<string, CatalogueEntry>();

export const entryNamed = (name: string): CatalogueEntry | undefined => entries.get(name);

/** Makes features known to tables and reports, under the node or set that gives them. */
export function describeFeatures(node: string, features: readonly FeatureInfo[]): CatalogueEntry[] {
  return features.map(({ name, title = name.replaceAll("_", " "), unit, definition, source = node }) => {
    const owner = entries.get(name)?.node ?? node;
    if (owner !== node)
      throw new PulseError(
        "name is taken",
        `The feature name "${name}" belongs to ${owner}. Choose another.`,
      );
    const entry = { node, name, title, unit, definition, source };
    entries.set(name, entry);
    return entry;
  });
}

/**
 * Adds a set of features, which the formula node can then measure. It gives their entries in the catalogue.
 * @example
 * defineFeatures({
 *   name: "counting",
 *   analyse: (record, channel) => record.beats?.[channel] ?? "there are no beats",
 *   features: [{ name: "doubtful", unit: "beats", definition: "Beats that are not good",
 *     value: (beats) => beats.filter(({ good }) => !good).length }],
 * });
 */
export function defineFeatures<Input extends object, Parameters extends object = object>(
  set: FeatureSet<Input, Parameters>,
): CatalogueEntry[] {
  sets.add(set);
  return describeFeatures(set.name, set.features);
}

/** A record with the features of the set `name` added, for each channel. */
export function measureFeatures(
  given: Signal,
  { name, parameters: changed }: { name: string; parameters?: ParameterValues },
): Signal {
  const set = sets.get(name);
  if (!set.analyse)
    throw new PulseError(
      "has its own node",
      `The features of ${name} are measured by the node of that name.`,
    );
  const record = withExclusions(given);
  const parameters = withParameters(set, changed);
  const findings = new Findings();
  for (const channel of Object.keys(record.channels))
    findings.measure(channel, set.features, set.analyse(record, channel, parameters));
  return withStep(record, { ...parameters, node: name }, findings.parts());
}
