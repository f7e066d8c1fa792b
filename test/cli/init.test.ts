// test/docs/tutorials.test.ts has the cases in which a project is written.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { bowler } from "../support/command.js";
import { tempFolder } from "../support/files.js";

it("refuses a folder that holds something, and leaves it as it is", async () => {
  const cwd = tempFolder({ "bowler.yaml": "mine" });
  const { code, stderr } = await bowler(["init", "arm"], { cwd });
  expect(code).toBe(1);
  expect(stderr).toMatch(/\[FILE_EXISTS\].*bowler init arm my-arm/);
  expect(readdirSync(cwd)).toEqual(["bowler.yaml"]);
  expect(readFileSync(join(cwd, "bowler.yaml"), "utf8")).toBe("mine");
});

it("names the templates when it is given another", async () => {
  const cwd = tempFolder();
  const { code, stderr } = await bowler(["init", "drone"], { cwd });
  expect([code, readdirSync(cwd)]).toEqual([1, []]);
  expect(stderr).toContain("arm, rover, bench, app");
});
