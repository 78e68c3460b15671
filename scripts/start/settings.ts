// Node-RED's settings under `npm start`. A settings.js in the user folder adds to them.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const userDir = process.argv[process.argv.indexOf("--userDir") + 1];
const own = join(userDir, "settings.js");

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
  logging: { console: { level: "warn" } },
  ...(existsSync(own) ? createRequire(own)(own) : {}),
  uiHost: "127.0.0.1",
};
