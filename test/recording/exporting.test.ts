import { join } from "node:path";
import { exportRecording } from "bowler-sdk";
import { expect, it } from "vitest";
import { tempFolder } from "../support/files.js";
import { recorded } from "./support.js";

it("an export leaves most of the app's own thread to the machine", async () => {
  const { runtime, file } = await recorded({}, join(tempFolder(), "frames.mcap"));
  for (let frame = 1; frame <= 8; frame++)
    await runtime.call("p/d", "put", { bytes: new Uint8Array(400_000).fill(frame) });
  await runtime.stop();

  const before = performance.eventLoopUtilization();
  let length = 0;
  for await (const piece of exportRecording(file, { format: "csv" })) length += piece.length;

  expect(length).toBeGreaterThan(8 * 400_000);
  // A share of the time, not a time: a busy machine slows both threads alike.
  expect(performance.eventLoopUtilization(before).utilization).toBeLessThan(0.5);
});
