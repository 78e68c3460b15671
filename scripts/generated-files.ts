import { groupBy } from "../src/core/objects";
import { CATALOGUE } from "../src/features/catalogue";
import { EXAMPLES } from "./examples";

function featureTable(): string {
  const sections = [...groupBy(CATALOGUE, ({ node }) => node)].map(([node, features]) => {
    const [[usual]] = [...groupBy(features, ({ source }) => source)].sort(
      ([, some], [, others]) => others.length - some.length,
    );
    return [
      `## ${node}\n`,
      `Source: ${usual}.\n`,
      "| name | plain name | unit | definition |",
      "| --- | --- | --- | --- |",
      ...features.map(
        ({ name, title, unit, definition, source }) =>
          `| \`${name}\` | ${title} | ${unit} | ${definition}${source === usual ? "" : ` [${source}]`} |`,
      ),
    ].join("\n");
  });
  return `# Features

<!-- Written by \`npm run generate\` from src/features/catalogue.ts. -->

A feature's full name is \`<channel>_<name>\`, such as \`pulse_rate_bpm\`; transit's are \`<from>_<to>_<name>\`. Beat features
are means over the good beats. Contour heights are taken above a line from onset to onset. A source in brackets replaces
the one above the table. [The five studies](studies.md) describes the main sources.

${sections.join("\n\n")}
`;
}

/** The committed files that are written from code, by path. */
export function generatedFiles(): Record<string, string> {
  const examples = Object.entries(EXAMPLES).map(([name, build]) => [
    `examples/${name}.json`,
    `[\n${build()
      .toJSON()
      .map((node) => JSON.stringify(node))
      .join(",\n")}\n]\n`,
  ]);
  return { "docs/features.md": featureTable(), ...Object.fromEntries(examples) };
}
