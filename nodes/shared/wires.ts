// Node-RED's hooks show a record's way through the nodes that are not ours.
import type { NodeAPI } from "node-red";
import { messageOf } from "../../src/core/errors";
import type { Message } from "../../src/core/message";
import { Errand, type Failure } from "../../src/study/run/errand";
import { reportFailure } from "../../src/study/run/study-tag";

interface WiredNode {
  id: string;
  type: string;
  name?: string;
  wires?: string[][];
}

interface Sending {
  msg: Message;
  source: { id: string };
  destination: { node?: WiredNode };
}

interface Completion {
  msg?: Message;
  error?: unknown;
  node: { node: WiredNode };
}

const isOurs = ({ type }: WiredNode): boolean => type.startsWith("pulse-");

/** A failure as the page and a table name it. */
export const failureOf = ({ name, type }: { name?: unknown; type?: unknown }, error: unknown): Failure => ({
  node: String(name || type || "the flow").replace(/^pulse-/, ""),
  message: messageOf(error).replace(/^\w*Error: /, ""),
});

// Node-RED waits for a hook that takes a second argument or returns something, so these do neither.
function onSending({ msg, source, destination: { node } }: Sending): void {
  const errand = Errand.of(msg);
  if (!errand) return;
  errand.holdOnWire();
  errand.inside.delete(source.id);
  if (node && !isOurs(node) && node.wires?.some((wire) => wire.length))
    errand.inside.set(node.id, node.name || node.type);
}

function onCompletion({ msg, error, node: { node } }: Completion): void {
  if (error && msg && !isOurs(node) && Errand.of(msg)) reportFailure(failureOf(node, error), msg);
}

export function watchWires(RED: NodeAPI): void {
  const { hooks } = RED as unknown as {
    hooks?: { has(name: string): boolean; add(name: string, hook: (event: never) => void): void };
  };
  if (!hooks || hooks.has("preDeliver.pulse")) return;
  hooks.add("preDeliver.pulse", onSending);
  hooks.add("onComplete.pulse", onCompletion);
}
