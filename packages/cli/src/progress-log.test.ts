import { expect, it } from "vitest";
import { progressLog } from "./progress-log.js";

it("logs each step and fifth of a task, but not the start that the runtime has logged", () => {
  const lines: string[] = [];
  const hear = progressLog(({ message }) => lines.push(message));
  for (const [providerId, description, percent] of [
    ["arm", "Putting firmware on", NaN],
    ["arm", "Compiling", NaN],
    ["arm", "Flashing", 20],
    ["arm", "Flashing", 30],
    [undefined, "Running gait.ts", NaN],
  ]) {
    hear({
      type: "task",
      taskId: providerId ?? "script",
      providerId,
      description,
      percent,
    } as never);
  }
  expect(lines).toEqual(["Compiling", "Flashing (20%)", "Running gait.ts"]);
});
