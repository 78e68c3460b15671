// A relay's store is named after its node, and a flow that is imported again gives that node a new id.
import { join } from "node:path";
import type { NodeAPI } from "node-red";
import { sum } from "../../src/core/maths/descriptive";
import { unique } from "../../src/core/objects";
import { distinctFileName, safeFileName } from "../../src/store/base/file-names";
import { namesIn } from "../../src/store/base/files";
import { segmentsIn } from "../../src/store/relay/outbox";

/** The store of another relay, which no running node is sending. */
export interface Stray {
  folder: string;
  /** Its node is still in the flow, but disabled. It may be meant for another broker. */
  isOwned: boolean;
  bytes: number;
}

/** The stores that a running relay sends, or is taking over. */
export const storesInUse = new Set<string>();

function isInFlow(RED: NodeAPI, name: string): boolean {
  let isFound = false;
  RED.nodes.eachNode(({ id, type }) => {
    // A node inside a subflow has an id that begins with its instance's.
    isFound ||= type.startsWith("subflow:")
      ? name.startsWith(`${safeFileName(id)}-`)
      : name === distinctFileName(id);
  });
  return isFound;
}

/** Whoever gets one that is not owned must take it over, and then take it out of `storesInUse`. */
export async function claimStrays(RED: NodeAPI, parent: string): Promise<Stray[]> {
  const names = unique((await namesIn(parent)).map((name) => name.replace(/\.id$/, ""))).filter(
    (name) => !name.includes("."),
  );
  const strays = names
    .map((name) => ({ folder: join(parent, name), isOwned: isInFlow(RED, name), bytes: 0 }))
    .filter(({ folder }) => !storesInUse.has(folder));
  for (const { folder, isOwned } of strays) if (!isOwned) storesInUse.add(folder);
  for (const stray of strays)
    for (const stream of await namesIn(stray.folder))
      stray.bytes += sum((await segmentsIn(join(stray.folder, stream))).map(({ bytes }) => bytes));
  return strays;
}
