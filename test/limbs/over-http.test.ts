import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { ApiClient } from "bowler-sdk/client";
import { expect, it, onTestFinished } from "vitest";
import { FakeBoard } from "../../packages/core/src/providers/robot/boards/testing/fake-board.js";
import { overUdp, Wire } from "../../packages/core/src/providers/robot/boards/testing/wires.js";
import { send, serve } from "../http/served.js";
import { BOWLER, bowler } from "../support/command.js";
import { repoRoot } from "../support/files.js";
import { outcome } from "../support/machine.js";
import { begun, reader, robot, SLOW } from "./support.js";

const SLOW_MOVE = {
  device_handle: "r/arm",
  function_name: "set_joints",
  args: { base: 80, duration_ms: SLOW.durationMs },
};

it("gives a ticket for each move, and bounds those who wait", async () => {
  const { runtime, server, url, ask } = await serve({ providers: [robot()] });
  const { ticket, ...started } = (await ask("/v0/moves", SLOW_MOVE)).json;
  expect(started).toMatchObject({ move_id: 1, duration_ms: SLOW.durationMs, unknown_start: [] });
  const path = `/v0/moves/${ticket}`;
  expect((await ask(path)).json.state).toBe("moving");
  expect((await ask(`${path}?wait_ms=5`)).json.state).toBe("moving");
  expect((await ask(`${path}?wait_ms=soon`)).status).toBe(400);
  expect((await ask("/v0/moves/1")).json.status.reason).toBe("MOVE_NOT_FOUND");
  expect((await ask("/v0/moves", { ...SLOW_MOVE, arg: {} })).status).toBe(400);

  const crowd = Array.from({ length: 257 }, () => send(`${url}${path}?wait_ms=60000`));
  expect((await Promise.race(crowd)).status).toBe(503);
  expect((await ask(`${path}/cancel`, {})).status).toBe(200);
  const reasons = (await Promise.all(crowd)).map(({ json }) => json.status.reason);
  expect(reasons.filter((reason) => reason === "CANCELLED")).toHaveLength(256);
  expect(await ask(path)).toMatchObject({ status: 409, json: { status: { reason: "CANCELLED" } } });

  const stop = (await ask("/v0/moves/stop", { device_handle: "r/arm" })).json;
  expect((await ask(`/v0/moves/${stop.ticket}?wait_ms=60000`)).json.state).toBe("arrived");

  const impatient = new ApiClient({ url, timeoutMs: 1000 }).limb("r/arm");
  expect(await outcome(impatient.moveJoints({ base: 5 }, { durationMs: 1100 }))).toBe("ok");

  const { ended } = await begun(runtime, () => impatient.moveJoints({ base: 80 }, SLOW));
  await server.close();
  expect((await ended).code).toBe("NO_ANSWER");
});

it("`bowler call --wait` exits 0 only on arrival, and brakes at Ctrl-C", async () => {
  const connection = { udp: `127.0.0.1:${await overUdp(new Wire(FakeBoard.identified()))}` };
  const onBoard = robot({ robot: join(repoRoot, "examples/workbench/arm.robot.yaml"), connection });
  const { runtime, url } = await serve({ providers: [onBoard] });
  const read = reader(runtime);
  const words = (...rest: string[]) => ["call", "r/arm", ...rest, "--wait", "--url", url];
  const slowly = words("set_joints", "base=80", `duration_ms=${SLOW.durationMs}`);

  const [arrived, noMove] = await Promise.all([
    bowler(words("set_joints", "base=20", "duration_ms=50", "--json")),
    bowler(words("safe_state")),
  ]);
  expect(JSON.parse(arrived.stdout)).toEqual({
    state: "arrived",
    move_id: 1,
    duration_ms: expect.any(Number),
    unknown_start: ["base"],
  });
  expect(arrived.stderr).toMatch(/WARNING: .* will jump: base\n/);
  expect([arrived.code, read("base")]).toEqual([0, 20]);
  expect(noMove).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringContaining("[NOT_A_MOVE]"),
  });

  const { ended } = await begun(runtime, () => bowler(slowly));
  await runtime.makeSafe("r/arm");
  expect(await ended).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringContaining("[MOVE_STOPPED]"),
  });

  const child = spawn(process.execPath, [BOWLER, ...slowly]);
  onTestFinished(() => void child.kill("SIGKILL"));
  const printed = child.stderr.toArray();
  const interrupted = await begun(runtime, () => once(child, "close"));
  child.kill("SIGINT");
  expect([await interrupted.ended, read("move_state")]).toEqual([[1, null], "stopped"]);
  expect((await printed).join("")).toContain("[CANCELLED]");
});
