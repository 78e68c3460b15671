// Node-RED's settings under `npm start`. A settings.js in the user folder adds to them.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { format } from "node:util";
import { NO_PORT } from "../examples/device";

const userDir = process.argv[process.argv.indexOf("--userDir") + 1];
const own = join(userDir, "settings.js");

const LEVELS: Record<number, string> = { 10: "fatal", 20: "error", 30: "warn" };

/** No faults: a port that has not been chosen yet, and Node-RED's usual remarks on a new user folder. */
const HARMLESS = new RegExp(
  `${NO_PORT}|^Projects disabled|system-generated key|^Encrypted credentials not found`,
);

function log({ level, msg, type, name, id }: Record<string, unknown>): void {
  const node = type ? `[${String(type)}:${String(name || id)}] ` : "";
  const text = msg instanceof Error ? msg.message : format("%s", msg);
  if (!HARMLESS.test(text)) console.log(`[${LEVELS[Number(level)]}] ${node}${text}`);
}

export = {
  flowFile: "flows.json",
  flowFilePretty: true,
  fileWorkingDirectory: userDir,
  serialReconnectTime: 2000,
  telemetry: { enabled: false, updateNotification: false },
  editorTheme: {
    tours: false,
    projects: { enabled: false },
    palette: { categories: ["pulse", "subflows", "common", "function", "network"] },
  },
  logging: { console: { level: "warn", handler: (): typeof log => log } },
  ...(existsSync(own) ? createRequire(own)(own) : {}),
  uiHost: "127.0.0.1",
};
