import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import typescript from "typescript";

const ENDINGS = [".ts", ".tsx", "/index.ts"];
const known = new Map();

const fileFor = (from, specifier) =>
  specifier.startsWith(".")
    ? ENDINGS.map((ending) => resolve(dirname(from), specifier) + ending).find(existsSync)
    : undefined;

function importsOf(file) {
  if (!known.has(file)) {
    const { importedFiles } = typescript.preProcessFile(readFileSync(file, "utf8"));
    known.set(
      file,
      importedFiles.flatMap(({ fileName }) => fileFor(file, fileName) ?? []),
    );
  }
  return known.get(file);
}

/** The files that lead from `file` to `goal`, if any do. */
function wayTo(goal, file, seen = new Set()) {
  if (file === goal) return [file];
  if (seen.has(file)) return undefined;
  seen.add(file);
  for (const next of importsOf(file)) {
    const way = wayTo(goal, next, seen);
    if (way) return [file, ...way];
  }
  return undefined;
}

/** An ESLint rule. Imports of types count too, which the common plugins leave out. */
export const noImportCircles = {
  create(context) {
    function check(node) {
      const target = node.source && fileFor(context.filename, node.source.value);
      const way = target && wayTo(context.filename, target);
      if (way)
        context.report({
          node,
          message: `Import circle: ${way.map((file) => relative(".", file)).join(" → ")}`,
        });
    }
    return { ImportDeclaration: check, ExportNamedDeclaration: check };
  },
};
