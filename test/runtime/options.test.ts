import { startRuntime } from "bowler-sdk";
import { expect, it } from "vitest";
import { script } from "../scripts/support.js";
import { fakeProvider } from "../support/fake.js";
import { outcome, runMachine } from "../support/machine.js";

it("startRuntime says that a file's name is empty", async () => {
  await expect(startRuntime({ config: "" })).rejects.toThrow("the file's name is empty");
});

it.each([
  ["bowler.yaml", 'such as { config: "bowler.yaml" }'],
  [{ providers: [] }, "{ config: { providers } }"],
  [{ config: {}, safety: {} }, "{ config: { safety } }"],
  [{ data_dir: "here" }, 'did you mean "dataDir"?'],
])(
  "startRuntime refuses %j rather than start another machine than was meant",
  async (options, hint) => {
    await expect(startRuntime(options as never)).rejects.toMatchObject({
      code: "INVALID_ARGUMENT",
      message: expect.stringContaining(hint),
    });
  },
);

it("a controller in the place of its signal is refused before anything is begun", async () => {
  const { runtime } = await runMachine([]);
  const options = { signal: new AbortController() };
  expect(await outcome(runtime.addProvider(fakeProvider("p").entry, options))).toBe(
    "INVALID_ARGUMENT",
  );
  expect(await outcome(runtime.runScript(script(""), options))).toBe("INVALID_ARGUMENT");
  expect([runtime.providers(), runtime.scripts()]).toEqual([[], []]);
});

it.each([
  [new URL("bowler.yaml", import.meta.url), /expected a mapping, found a URL/],
  [Promise.resolve({}), /expected a mapping, found a Promise/],
  [{ safety: new Map([["on_startup", "leave"]]) }, /safety: expected a mapping, found a Map/],
])("startRuntime refuses a config that would pass for an empty one (%#)", async (config, text) => {
  await expect(startRuntime({ config })).rejects.toMatchObject({
    code: "CONFIG_INVALID",
    message: expect.stringMatching(text),
  });
});
