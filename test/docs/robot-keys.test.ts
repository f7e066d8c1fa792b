import { expect, it } from "vitest";
import { keysOf } from "./generate/schema-keys.js";
import { PAGES, read } from "./pages.js";

it("every key of the robot file is named on a reference page", () => {
  const code = PAGES.filter(({ file }) => file.startsWith("docs/reference/")).flatMap(
    ({ prose, blocks }) => [
      ...(prose.match(/`[^`]+`/g) ?? []),
      ...blocks.filter(({ language }) => language === "yaml").map((block) => block.code),
    ],
  );
  const named = new Set(code.join(" ").match(/[\w$]+/g));
  const paths = keysOf(JSON.parse(read("schemas/robot.schema.json"))).map(({ path }) => path);
  expect(paths.length).toBeGreaterThan(100);
  expect(paths.filter((path) => !named.has(path.split(".").at(-1)!))).toEqual([]);
});
