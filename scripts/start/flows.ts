import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { EXAMPLES } from "../examples";
import type { Json } from "../examples/flow";
import { SERIAL_PORT } from "../examples/mqtt";

export interface Input {
  file?: string;
  port?: string;
  baud?: string;
  rate?: string;
  channels?: string;
}

const SOURCE = "monitor-signal",
  SERIAL = "monitor-serial",
  SERIAL_CONFIG = "monitor-serial-port";

/** The MQTT flows need a broker, so they start disabled. */
const allExamples = (): Json[] =>
  Object.entries(EXAMPLES).flatMap(([name, build]) =>
    build()
      .toJSON()
      .map((node) => (node.type === "tab" && name.includes("mqtt") ? { ...node, disabled: true } : node)),
  );

function withInput(flows: Json[], { file, port, baud, rate = "", channels = "" }: Input): Json[] {
  const source = flows.find(({ id }) => id === SOURCE);
  if (!source && (file || port))
    throw new Error(
      'The live monitor\'s "signal" node was deleted, so --file and --port have nowhere to go. Use --user-dir with a new folder.',
    );
  if (!source) return flows;
  Object.assign(source, {
    mode: file ? "replay" : port ? "input" : "simulate",
    path: file ?? "",
    loop: !!file,
    rate,
    channels,
  });
  const serial = [
    {
      id: SERIAL,
      type: "serial in",
      z: source.z,
      name: "",
      serial: SERIAL_CONFIG,
      x: 620,
      y: 40,
      wires: [[SOURCE]],
    },
    {
      id: SERIAL_CONFIG,
      type: "serial-port",
      name: "",
      ...SERIAL_PORT,
      serialport: port,
      serialbaud: baud ?? SERIAL_PORT.serialbaud,
    },
  ];
  return [...flows.filter(({ id }) => id !== SERIAL && id !== SERIAL_CONFIG), ...(port ? serial : [])];
}

/** The first start lays out the examples. A later one touches only the monitor's input, and only when the flags differ from last time. */
export function prepareFlows(userDir: string, input: Input): void {
  const [flowFile, inputFile] = [join(userDir, "flows.json"), join(userDir, "last-input.json")];
  const wanted = JSON.stringify(input);
  const isFirst = !existsSync(flowFile);
  if (!isFirst && wanted === (existsSync(inputFile) ? readFileSync(inputFile, "utf8") : "{}")) return;
  const flows = withInput(isFirst ? allExamples() : JSON.parse(readFileSync(flowFile, "utf8")), input);
  writeFileSync(`${flowFile}.new`, JSON.stringify(flows, null, 2));
  renameSync(`${flowFile}.new`, flowFile);
  writeFileSync(inputFile, wanted);
}
