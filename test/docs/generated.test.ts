// Parts of the reference are made from the source. `npm run docs:update` rewrites them.
import { join } from "node:path";
import { format } from "prettier";
import { expect, it } from "vitest";
import { repoRoot } from "../support/files.js";
import { commandRegions } from "./generate/commands.js";
import { errorCodeRegions } from "./generate/error-codes.js";
import { routeRegions } from "./generate/routes.js";
import { runtimeKeyRegions } from "./generate/runtime-keys.js";
import { read } from "./pages.js";

const REGION = /^(<!-- generated: (.*?) -->)$.*?^(<!-- end generated -->)$/gms;

/** For each page, what gives the Markdown of its regions by their names. */
const GENERATORS: Record<string, () => Record<string, string>> = {
  "docs/reference/cli.md": commandRegions,
  "docs/reference/config.md": runtimeKeyRegions,
  "docs/reference/errors.md": errorCodeRegions,
  "docs/reference/http.md": routeRegions,
};

it.each(Object.keys(GENERATORS))("%s is up to date (npm run docs:update)", async (file) => {
  const regions = GENERATORS[file]();
  const page = read(file);
  const marked = [...page.matchAll(REGION)].map(([, , name]) => name);
  expect(marked.sort()).toEqual(Object.keys(regions).sort());

  const filled = page.replaceAll(
    REGION,
    (_, start, name, end) => `${start}\n\n${regions[name]}\n\n${end}`,
  );
  // Code blocks are left to `npm run format`, which has the project's settings.
  const formatted = await format(filled, { parser: "markdown", embeddedLanguageFormatting: "off" });
  await expect(formatted).toMatchFileSnapshot(join(repoRoot, file));
});
