import { join } from "node:path";
import { connectKernel, serveDisplay, serveKernel, updateKernel } from "bowler-sdk/server";
import { expect, it } from "vitest";
import { repoRoot } from "../support/files.js";
import { startKernel } from "./support.js";

it("refuses a misspelt field or option, which would have been left at its default", async () => {
  const { runtime, server, connect } = await startKernel();
  const { address } = server;
  const kernel = await connect();
  const file = { path: join(repoRoot, "examples/workbench/arm.robot.yaml") };
  for (const [meant, use] of Object.entries({
    neverFlash: () => kernel.call("Hardware.LoadRobot", { file, never_flash: true }),
    revision: () =>
      kernel.call("Hardware.LoadRobot", { file: { ...file, project: { revison: "v1" } } }),
    sourceName: () => kernel.stream("DataLogging.Watch", { source_name: "*" }).next(),
    stallMs: () => kernel.runScript("none.ts", { stall: 100 }),
    keepaliveMs: () => serveKernel(runtime, { port: 0, keepAliveMs: 100 }),
    token: () => serveDisplay({ port: 0, httpPort: 0, tokn: "secret" }),
    interaction: () => connectKernel({ address, interactions: {} }),
    range: () => updateKernel("none.tgz", { address, rnage: "^1" }),
  })) {
    await expect(use()).rejects.toMatchObject({
      code: "INVALID_ARGUMENT",
      message: expect.stringContaining(`did you mean "${meant}"?`),
    });
  }
  expect(runtime.providers().map(({ id }) => id)).toEqual(["p"]);
});

it("takes a message that has more fields than the request needs", async () => {
  const kernel = await (await startKernel()).connect();
  const [first] = (await kernel.call("PluginManager.List")).plugins;
  expect((await kernel.call("PluginManager.List", first)).plugins).toEqual([first]);
});
