import { posix } from "node:path";
import { expect, it } from "vitest";
import { filesIn, PAGES, read } from "./pages.js";

const CODE = /`([A-Z][A-Z0-9_]{2,})`/g;

/** The codes in the first column of each page's section on errors. */
const explained = PAGES.map(({ file, prose }) => {
  const section = /^## Errors\n(.*?)(?=^## |$(?![^]))/ms.exec(prose)?.[1] ?? "";
  // The table of HTTP's statuses has its codes in the last column.
  const cells = [...section.matchAll(/^\|(?: \d[^|]*\|[^|]*\|)?([^|]*)\|/gm)]
    .map(([, cell]) => cell)
    .join();
  const title = /^# (.*)/.exec(prose)![1];
  return { file, title, codes: [...cells.matchAll(CODE)].map(([, code]) => code).sort() };
}).filter(({ codes }) => codes.length > 0);

it("every error code in the source is explained on a page", () => {
  const sources = ["adpp", "cli", "core", "plugins", "server", "vloop"]
    .flatMap((name) => filesIn(`packages/${name}/src`, /(?<!\.test)\.ts$/))
    .filter((file) => !file.includes("/testing/"));
  const thrown = sources.flatMap((file) =>
    [...read(file).matchAll(/new \w+Error\(\s*"([A-Z_]+)"/g)].map(([, code]) => ({ code, file })),
  );
  const known = new Set(explained.flatMap(({ codes }) => codes));
  expect(thrown.length).toBeGreaterThan(200);
  expect(
    thrown.filter(({ code }) => !known.has(code)).map(({ code, file }) => `${code} in ${file}`),
  ).toEqual([]);
});

it("the index of error codes is up to date; `-u` rewrites it", async () => {
  const [introduction] = read("docs/reference/errors.md").split("## Index\n");
  const items = explained.map(
    ({ file, title, codes }) =>
      `- [${title}](${posix.relative("docs/reference", file)}#errors): ${[...new Set(codes)].map((code) => `\`${code}\``).join(", ")}\n`,
  );
  await expect(`${introduction}## Index\n\n${items.join("")}`).toMatchFileSnapshot(
    "../../docs/reference/errors.md",
  );
});

it("the type of the known codes lists those that the pages explain", () => {
  const typed = [...read("packages/core/src/base/error-codes.ts").matchAll(/\| "(\w+)"/g)];
  expect(typed.map(([, code]) => code)).toEqual(
    [...new Set(explained.flatMap(({ codes }) => codes))].sort(),
  );
});
