import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { repoRoot } from "../../../../../test/support/files.js";
import { configJsonSchema } from "./json-schema.js";

it("is published as it stands (after a change, run vitest with --update)", async () => {
  await expect(`${JSON.stringify(configJsonSchema(), null, 2)}\n`).toMatchFileSnapshot(
    join(repoRoot, "schemas/runtime.schema.json"),
  );
});

it("lets an editor accept a sound file and mark a misspelt one", () => {
  const isValid = new Ajv({ strict: false }).compile(configJsonSchema());
  const heater = parse(readFileSync(join(repoRoot, "examples/heater/bowler.yaml"), "utf8"));
  expect(isValid(heater)).toBe(true);
  expect(isValid({ ...heater, poling: {} })).toBe(false);
  expect(isValid({ ...heater, runtime: { mode: "AUTO" } })).toBe(false);
  expect(isValid({ ...heater, automation: { parameters: [{ type: "double", min: [] }] } })).toBe(
    false,
  );
});
