import type { NodeAPI } from "node-red";
import { messageOf } from "../../src/core/errors";
import { isObject } from "../../src/core/objects";
import type { NodeSpec, SettingsOf } from "./fields";
import { readSettings } from "./read-settings";

/** Lets a node's dialog show what its settings would do. `sample` is the dialog's own extra input. */
export function previewRoute<Spec extends NodeSpec>(
  RED: NodeAPI,
  spec: Spec,
  permission: "read" | "write",
  preview: (settings: SettingsOf<Spec>, sample: string, nodeId: string) => string | Promise<string>,
): void {
  RED.httpAdmin.post(
    `/pulse/${spec.name}/preview`,
    RED.auth.needsPermission(`pulse-${spec.name}.${permission}`),
    async ({ body }, response) => {
      try {
        response.json({
          html: await preview(
            readSettings(spec, isObject(body?.settings) ? body.settings : {}),
            String(body?.sample ?? ""),
            String(body?.id ?? ""),
          ),
        });
      } catch (error) {
        response.json({ problem: messageOf(error) });
      }
    },
  );
}
