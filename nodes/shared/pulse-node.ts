import type { Node, NodeAPI, NodeConstructor, NodeDef } from "node-red";
import { loadExtensions } from "../../src/core/extensions";
import { type Handler, isSet, type Message, topicOf } from "../../src/core/message";
import { isSignal } from "../../src/core/signal/read-signal";
import { Custody } from "../../src/study/run/custody";
import { Errand, noticeDeploy } from "../../src/study/run/errand";
import type { NodeSpec, SettingsOf } from "./fields";
import { readSettings } from "./read-settings";
import { Stage, userFolder } from "./stage";
import { watchWires } from "./wires";

/** Gives a node its checked settings, its status and errors, and the meaning of `reset` and `complete`. */
export function pulseNode<Spec extends NodeSpec>(
  RED: NodeAPI,
  spec: Spec,
  start: (stage: Stage, settings: SettingsOf<Spec>) => Handler,
): NodeConstructor<Node, NodeDef, object> {
  loadExtensions(userFolder(RED), (message) => RED.log.error(message));
  watchWires(RED);
  return function (this: Node, config: NodeDef) {
    RED.nodes.createNode(this, config);
    const stage = new Stage(RED, this, spec.outputs);
    noticeDeploy();
    let handle: Handler;
    try {
      stage.status("ready", "idle");
      handle = start(stage, readSettings(spec, { ...config }));
    } catch (error) {
      this.error(stage.showError(error).message);
      handle = (msg) => {
        if (spec.isOnWayToDisk) Custody.of(msg)?.refused(this.id);
        throw error;
      };
    }

    this.on("input", (input, _send, done) => {
      const msg = input as Message;
      const errand = Errand.of(msg);
      if (errand?.isCancelled) return done();
      // A function node has put the record in a new message.
      if (errand && !msg._errand && isSignal(msg.payload)) Object.assign(msg, errand.tags);
      const fail = (cause: unknown): void => done(stage.showFailure(cause, msg));
      try {
        if (isSet(msg.reset)) {
          const topic = topicOf(msg) || undefined;
          stage.jobs.stop(topic);
          stage.endStreams(topic, "reset");
          stage.status("reset", "idle");
          if (!isSignal(msg.payload)) return done();
        }
        const pending = handle(msg, stage.sender(msg))?.then(() => done(), fail);
        if (!pending) done();
        else if (!errand?.options.senders.includes(this.id)) errand?.hold(pending);
      } catch (error) {
        fail(error);
      } finally {
        if (isSet(msg.complete) && stage.endsStream(msg)) stage.endStreams(topicOf(msg), "complete");
      }
    });
    this.on("close", (done: () => void) => void stage.close().finally(done));
  };
}
