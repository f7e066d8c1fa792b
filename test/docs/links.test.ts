import { existsSync, readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, it } from "vitest";
import { repoRoot } from "../support/files.js";
import { PACKAGE_READMES, PAGES, read } from "./pages.js";

/** Serves the files of the root package, once it is published. */
const PUBLISHED = "https://unpkg.com/bowler-sdk/";

const links = PAGES.flatMap(({ file, prose }) =>
  [...prose.matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)].flatMap(([, path, anchor]) => {
    if (path.startsWith(PUBLISHED))
      return { from: file, to: path.slice(PUBLISHED.length), anchor, isRelative: false };
    if (/^https?:/.test(path)) return [];
    const to = path ? posix.join(posix.dirname(file), path) : file;
    return { from: file, to, anchor, isRelative: true };
  }),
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
  const pages = PAGES.map(({ file }) => file).filter((file) =>
    /^docs\/[^/]+\/(tutorials\/)?[^/]+$/.test(file),
  );
  expect(pages.filter((file) => !listed.includes(file))).toEqual([]);
});

it("every example has a README, which their index lists", () => {
  const readmes = readdirSync(join(repoRoot, "examples"), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => `examples/${name}/README.md`);
  const listed = links.filter(({ from }) => from === "examples/README.md").map(({ to }) => to);
  expect(readmes.length).toBeGreaterThan(10);
  expect(PAGES.map(({ file }) => file)).toEqual(expect.arrayContaining(readmes));
  expect(listed).toEqual(expect.arrayContaining(readmes));
});

it.each(PACKAGE_READMES)("%s links to the manual, and only as npm can follow", (file) => {
  const own = links.filter(({ from }) => from === file);
  expect(own).not.toEqual([]);
  expect(own.filter(({ isRelative }) => isRelative)).toEqual([]);
});

it("the root package holds every file that a README links to", () => {
  const { files } = JSON.parse(read("package.json"));
  const unpublished = links
    .filter(({ from }) => from === "README.md" || PACKAGE_READMES.includes(from))
    .filter(({ to }) => !["README.md", ...files].some((item) => `${to}/`.startsWith(`${item}/`)));
  expect(unpublished).toEqual([]);
});
