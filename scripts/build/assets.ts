// After tsc: puts each node's form, icon and texts where Node-RED looks for them, and bundles the code for browsers.
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { buildSync } from "esbuild";
import { NODE_SPECS } from "../../nodes/specs";
import { ROOT } from "../paths";
import { type Catalogue, EDITOR_SCRIPT, editorHtml } from "./form";

const folderOf = (name: string): string => join(ROOT, "dist", "nodes", name);
const catalogueOf = (language: string, name: string): Catalogue =>
  JSON.parse(readFileSync(join(ROOT, "locales", language, `${name}.json`), "utf8"));

/** A help page, with each `<!-- part: name -->` replaced by the text that several pages share. */
const helpOf = (language: string, name: string): string =>
  readFileSync(join(ROOT, "locales", language, `${name}.html`), "utf8").replace(
    /<!-- part: ([\w-]+) -->/g,
    (_, part) => helpOf(language, `parts/${part}`),
  );

function write(path: string, content: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

for (const language of readdirSync(join(ROOT, "locales"))) {
  for (const { name } of NODE_SPECS) {
    const locales = join(folderOf(name), "locales", language);
    write(
      join(locales, `${name}.json`),
      JSON.stringify({ ...catalogueOf(language, name), common: catalogueOf(language, "common") }),
    );
    write(join(locales, `${name}.html`), helpOf(language, name));
  }
  cpSync(
    join(ROOT, "locales", language, "sidebar.json"),
    join(folderOf("sidebar"), "locales", language, "sidebar.json"),
  );
}

for (const spec of NODE_SPECS) {
  write(join(folderOf(spec.name), `${spec.name}.html`), editorHtml(spec, catalogueOf("en-US", spec.name)));
  cpSync(
    join(ROOT, "icons", `pulse-${spec.name}.svg`),
    join(folderOf(spec.name), "icons", `pulse-${spec.name}.svg`),
  );
}
write(
  join(folderOf("sidebar"), "sidebar.html"),
  `${EDITOR_SCRIPT}\n<script type="text/javascript">PulseEditor.registerSidebar();</script>\n`,
);

buildSync({
  entryPoints: [join(ROOT, "nodes", "editor", "main.ts")],
  outfile: join(ROOT, "resources", "editor.js"),
  bundle: true,
  minify: true,
  target: "es2022",
  // Every node's page asks for the script, and it must run only once.
  banner: { js: "if (!globalThis.PulseEditor) {" },
  footer: { js: "}" },
  // The settings name the classifiers, whose libraries are needed only for training.
  external: ["ajv", "ml-matrix", "ml-svm"],
});

const PAGE = join(ROOT, "src", "page");
const PAGE_ASSETS = join(ROOT, "dist", "src", "study", "web", "assets");
const BUNDLED_LICENCES = ["preact", "uplot"]
  .map((name) => `${name}\n\n${readFileSync(join(ROOT, "node_modules", name, "LICENSE"), "utf8")}`)
  .join("\n");

buildSync({
  entryPoints: [join(PAGE, "main.tsx"), join(PAGE, "styles", "page.css")].map((path) => ({
    in: path,
    out: "page",
  })),
  outdir: PAGE_ASSETS,
  bundle: true,
  minify: true,
  target: ["es2022", "chrome111", "firefox115", "safari16.4"],
  banner: { js: `/*! This file includes:\n\n${BUNDLED_LICENCES}*/` },
});
cpSync(join(PAGE, "icon.svg"), join(PAGE_ASSETS, "icon.svg"));
