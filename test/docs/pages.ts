import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packageFolders, repoRoot } from "../support/files.js";

/** The files under `folder` whose path fits `pattern`, from the repository's root. */
export function filesIn(folder: string, pattern: RegExp) {
  return readdirSync(join(repoRoot, folder), { recursive: true, encoding: "utf8" })
    .map((file) => `${folder}/${file.replaceAll("\\", "/")}`)
    .filter((file) => pattern.test(file))
    .sort();
}

export const read = (file: string) => readFileSync(join(repoRoot, file), "utf8");

const FENCED = /^```(\w*)\n(.*?)^```$/gms;

/** What npm shows for each workspace. */
export const PACKAGE_READMES = packageFolders.map((folder) => `packages/${folder}/README.md`);

export const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...filesIn("docs", /^docs\/(?!api\/).*\.md$/),
  ...filesIn("examples", /^examples\/([^/]+\/)?README\.md$/),
  ...PACKAGE_READMES,
].map((file) => {
  const text = read(file);
  const blocks = [...text.matchAll(FENCED)].map(({ 1: language, 2: code, index }) => ({
    language,
    code,
    place: `${file}:${text.slice(0, index).split("\n").length}`,
  }));
  return { file, blocks, prose: text.replaceAll(FENCED, "") };
});

export function blocksIn(language: string) {
  return PAGES.flatMap(({ blocks }) => blocks).filter((block) => block.language === language);
}

/** What a piece of code in the docs may take for granted. */
export const GIVEN = `declare const runtime: import("bowler-sdk").Runtime;`;

export const SNIPPET_SETTINGS = {
  noUncheckedIndexedAccess: false,
  paths: { vitest: ["./node_modules/vitest/dist/index.d.ts"] },
};

/** The cells of each row of each table in a piece of Markdown. */
export function rowsIn(prose: string) {
  return (prose.match(/^\|.*/gm) ?? []).map((row) =>
    row
      .split(/(?<!\\)\|/)
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
}
