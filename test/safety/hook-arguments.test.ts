import { join } from "node:path";
import { startRuntime } from "bowler-sdk";
import { expect, it, onTestFinished } from "vitest";
import { ECHO } from "../http/served.js";
import { tempFolder } from "../support/files.js";

it("a safe hook's argument reaches the device as the type that it declares", async () => {
  const cases = [
    ["bool", "off", false],
    ["bool", "False", false],
    ["bool", "NO", false],
    ["bool", "0", false],
    ["double", "1e-05", 0.00001],
    ["double", "2", 2],
    ["int64", "-3", -3n],
    ["string", "off", "off"],
    ["string", "007", "007"],
    ["string", "1.10", "1.10"],
  ];
  const hooks = cases.map(
    ([type, text]) =>
      `    - {device_handle: echo/a b/c, function_name: set, args: {${type}: ${text}}}`,
  );
  const text = `providers: [${JSON.stringify(ECHO)}]\nsafety:\n  safe_state:\n    hooks:\n${hooks.join("\n")}`;
  const config = join(tempFolder({ "m.yaml": text }), "m.yaml");
  const runtime = await startRuntime({ config, dataDir: tempFolder() });
  onTestFinished(() => runtime.stop());
  const echoed = [];
  runtime.onEvent((event) => {
    if (event.type === "call" && event.function === "set")
      echoed.push(...Object.entries(event.result.results));
  });

  expect((await runtime.emergencyStop()).achieved).toBe(true);
  expect(echoed).toEqual(cases.map(([type, , value]) => [type, value]));
});
