import { expect, it } from "vitest";
import { PAGES, rowsIn } from "./pages.js";

const MAX_WORDS = 24;

/** A piece of code counts as one word, and the target of a link as none. */
function wordsIn(cell: string) {
  const plain = cell.replaceAll(/\]\([^)]*\)/g, "").replaceAll(/`[^`]*`/g, "X");
  return plain.match(/\S+/g)?.length ?? 0;
}

it("counts the words of a cell as a reader sees them", () => {
  const [cells] = rowsIn("| `a \\|\\| b c` holds | see [the page](<a b.md>) | |");
  expect(cells.map(wordsIn)).toEqual([2, 3, 0]);
});

it(`no table cell has over ${MAX_WORDS} words, since a table is for looking up`, () => {
  const cells = PAGES.flatMap(({ file, prose }) =>
    rowsIn(prose)
      .flat()
      .map((cell) => ({ file, cell })),
  );
  expect(cells.length).toBeGreaterThan(1000);
  const long = cells.filter(({ cell }) => wordsIn(cell) > MAX_WORDS);
  expect(long.map(({ file, cell }) => `${file}: ${cell}`)).toEqual([]);
});
