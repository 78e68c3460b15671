import { once } from "node:events";
import { createRequire } from "node:module";
import { createServer } from "node:net";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { codeOf, messageOf } from "../../src/errors";
import { fileBytes } from "../../src/formats/bytes";
import { openRecording } from "../../src/formats/open-recording";
import { checkRate } from "../../src/signal/read-signal";
import { splitList } from "../../src/text";
import { linkPack } from "../link-pack";
import { ROOT } from "../paths";
import { prepareFlows } from "./flows";

const USAGE = `npm start [-- options]
  --file F       replay a recording in the live monitor
  --port P       read a serial device (--baud B, 115200 by default)
  --rate R       samples a second, where the file or device does not say
  --channels C   the columns to use, by name or number
  --http-port N  where Node-RED listens (1880)
  --user-dir D   where flows and data are kept (.node-red in this folder)`;

const text = { type: "string" } as const;
const OPTIONS = {
  file: text,
  port: text,
  baud: text,
  rate: text,
  channels: text,
  "http-port": text,
  "user-dir": text,
  help: { type: "boolean" },
} as const;

/** npm runs scripts in the package's folder, but a user's paths start where they typed the command. */
const typedPath = (path: string): string => resolve(process.env.INIT_CWD ?? ".", path);

async function checkFree(port: number): Promise<void> {
  const server = createServer().listen(port, "127.0.0.1");
  await once(server, "listening").catch((error: unknown) => {
    throw codeOf(error) === "EADDRINUSE"
      ? new Error(`Port ${port} is in use, perhaps by another Node-RED. Choose one with --http-port.`)
      : error;
  });
  await once(server.close(), "close");
}

async function main(): Promise<void> {
  const { values } = parseArgs({ options: OPTIONS });
  if (values.help) return console.log(USAGE);
  const { port, baud, rate, channels } = values;
  const file = values.file && typedPath(values.file);
  if (file && port) throw new Error("Give --file or --port, not both.");
  const hertz = rate === undefined ? null : checkRate(Number(rate), "--rate");
  if (file) await openRecording(await fileBytes(file), { rate: hertz, channels: splitList(channels ?? "") });
  const httpPort = Number(values["http-port"] ?? 1880);
  await checkFree(httpPort);
  const userDir = values["user-dir"] ? typedPath(values["user-dir"]) : join(ROOT, ".node-red");
  linkPack(userDir);
  prepareFlows(userDir, { file, port, baud, rate, channels });

  const load = createRequire(__filename);
  const address = `http://127.0.0.1:${httpPort}`;
  load("node-red").events.once("flows:started", () => {
    console.log(
      `\nSignal:              ${file ?? port ?? "the simulator (SIMULATED), unless you changed the flow"}`,
    );
    console.log(
      `Dashboard:           ${address}/ui/#!/0\nFlowFuse dashboard:  ${address}/dashboard\nEditor:              ${address}\nFlows and data:      ${userDir}\n`,
    );
  });
  process.argv.splice(
    2,
    Infinity,
    "--userDir",
    userDir,
    "--settings",
    join(__dirname, "settings.js"),
    "--port",
    String(httpPort),
  );
  load("node-red/red.js");
}

main().catch((error: unknown) => {
  console.error(
    `${messageOf(error).replace("in the Sample rate setting, or as msg.rate", "with --rate")}\n\n${USAGE}`,
  );
  process.exitCode = 1;
});
