// Checks the imports of the folders named as arguments against .dependency-cruiser.cjs, and for
// cycles between folders.
import { fileURLToPath } from "node:url";
import { cruise, format } from "dependency-cruiser";
import readOptions from "dependency-cruiser/config-utl/extract-depcruise-options";
import readTsConfig from "dependency-cruiser/config-utl/extract-ts-config";
import { folderCycles } from "./folder-cycles.mjs";

const NOT_SHIPPED = /\.test\.ts$|\/testing\//;

const options = await readOptions(
  fileURLToPath(new URL("../.dependency-cruiser.cjs", import.meta.url)),
);
const tsConfig = readTsConfig("tsconfig.json");
const { output } = await cruise(process.argv.slice(2), options, undefined, { tsConfig });
if (typeof output === "string") throw new Error(`expected the graph of imports, found: ${output}`);

const violations = await format(output, { outputType: "err" });
console.log(violations.output);

const imports = output.modules
  .filter(({ source }) => source.startsWith("packages/") && !NOT_SHIPPED.test(source))
  .flatMap(({ source, dependencies }) =>
    dependencies.map(({ resolved }) => ({ from: source, to: resolved })),
  );
const cycles = folderCycles(imports);
for (const cycle of cycles) {
  console.log("error no-folder-cycles:");
  for (const { from, to } of cycle) console.log(`  ${from} → ${to}`);
}
process.exitCode = violations.exitCode > 0 || cycles.length > 0 ? 1 : 0;
