import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, it } from "vitest";
import { repoRoot } from "../support/files.js";
import { PAGES } from "./pages.js";

const links = PAGES.flatMap(({ file, prose }) =>
  [...prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([, path, anchor]) => ({
    from: file,
    to: path ? posix.join(posix.dirname(file), path) : file,
    anchor,
  })),
);

function anchorsOf(file: string) {
  const { prose = "" } = PAGES.find((page) => page.file === file) ?? {};
  return [...prose.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replaceAll(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

it("every link leads to a file, and to a heading in it", () => {
  const broken = links.filter(
    ({ to, anchor }) =>
      !existsSync(join(repoRoot, to)) || (anchor && !anchorsOf(to).includes(anchor)),
  );
  expect(links.length).toBeGreaterThan(100);
  expect(broken).toEqual([]);
});

it("the README lists every page of the guide, the reference and the internals", () => {
  const listed = links.filter(({ from }) => from === "README.md").map(({ to }) => to);
  const pages = PAGES.map(({ file }) => file).filter((file) => /^docs\/[^/]+\/[^/]+$/.test(file));
  expect(pages.filter((file) => !listed.includes(file))).toEqual([]);
});
