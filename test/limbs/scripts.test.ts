import { join } from "node:path";
import { expect, it } from "vitest";
import { PATIENT } from "../scripts/support.js";
import { tempFolder } from "../support/files.js";
import { runMachine } from "../support/machine.js";
import { begun, reader, robot } from "./support.js";

const script = (body: string) =>
  join(
    tempFolder({
      "package.json": "{}",
      "main.ts": `export default async ({ robot, limb }) => {${body}}`,
    }),
    "main.ts",
  );

it("moves a script's limbs, and makes them safe only if it does not return", async () => {
  const { runtime, eventsOf } = await runMachine([], { providers: [robot()] });
  const read = reader(runtime);
  const seen = await runtime.runScript(
    script(`
      const arm = robot.limb("arm");
      const read = (id) => robot.signal("arm", id).value;
      const codeOf = (move) => move.catch(({ code }) => code);
      const slowly = async (signal) => {
        const before = read("move_id");
        const ended = codeOf(arm.moveJoints({ base: 80 }, { durationMs: 600000, signal }));
        while (read("move_id") === before) await new Promise(setImmediate);
        return { ended };
      };
      const seen = [await arm.moveJoints({ base: 30 }, { durationMs: 50 }), read("base"), read("move_state")];
      const abort = new AbortController();
      const aborted = await slowly(abort.signal);
      abort.abort();
      seen.push(await aborted.ended, read("move_state"));
      const stopped = await slowly();
      await limb("r/arm").stop();
      seen.push(await stopped.ended, await codeOf(arm.moveTip({ x: 1, y: 1, z: 1, yaw: 1 })));
      await slowly();
      return seen;`),
    PATIENT,
  );
  expect(seen).toEqual([
    { id: 1, durationMs: 50, unknownStart: [] },
    30,
    "arrived",
    "CANCELLED",
    "stopped",
    "MOVE_STOPPED",
    "INVALID_ARGUMENT",
  ]);
  expect(eventsOf("call").at(-1)).toMatchObject({ function: "set_joints", source: "script" });
  expect(read("move_state")).toBe("moving");

  const abort = new AbortController();
  const file = script(`await robot.limb("arm").moveJoints({ base: -80 }, { durationMs: 600000 })`);
  const { ended } = await begun(runtime, () =>
    runtime.runScript(file, { ...PATIENT, signal: abort.signal }),
  );
  abort.abort();
  expect([(await ended).code, read("move_state")]).toEqual(["CANCELLED", "stopped"]);
  expect(eventsOf("safe_state").at(-1).reason).toBe("the script main.ts was ended");
});
