import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { generatedFiles } from "./generated-files";
import { ROOT } from "./paths";

for (const [path, content] of Object.entries(generatedFiles())) writeFileSync(join(ROOT, path), content);
