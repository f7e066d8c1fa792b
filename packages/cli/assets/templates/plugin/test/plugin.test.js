import { checkPluginFolder } from "bowler-sdk/plugins";
import { expect, it } from "vitest";

it("keeps the rules of its kind", { timeout: 120_000 }, async () => {
  const { results } = await checkPluginFolder(".");
  expect(results.filter(({ outcome }) => outcome === "fail")).toEqual([]);
});
