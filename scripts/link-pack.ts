import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./paths";

const NAME = "@nadi-lab/node-red-pulse";

/** Makes a Node-RED user folder see this checkout as an installed pack. */
export function linkPack(userDir: string): void {
  const link = join(userDir, "node_modules", NAME);
  mkdirSync(dirname(link), { recursive: true });
  rmSync(link, { force: true });
  symlinkSync(ROOT, link, "junction");
  const manifest = join(userDir, "package.json");
  if (!existsSync(manifest))
    writeFileSync(manifest, JSON.stringify({ private: true, dependencies: { [NAME]: `file:${ROOT}` } }));
}
