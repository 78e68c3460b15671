import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../paths";
import type { Json } from "./box";

const { name, version, devDependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

const PACKAGES: [types: RegExp, name: string][] = [
  [/^pulse-/, name],
  [/^serial/, "node-red-node-serialport"],
  [/^ui_/, "node-red-dashboard"],
  [/^ui-/, "@flowfuse/node-red-dashboard"],
];

/** Names the packages that these nodes need. Node-RED then offers to install any that are missing. */
export function globalConfig(id: string, nodes: readonly Json[]): Json {
  const needed = PACKAGES.filter(([types]) => nodes.some(({ type }) => types.test(type)));
  const modules = needed.map(([, needs]) => [
    needs,
    needs === name ? version : devDependencies[needs].replace(/^\D/, ""),
  ]);
  return { id, type: "global-config", env: [], modules: Object.fromEntries(modules) };
}
