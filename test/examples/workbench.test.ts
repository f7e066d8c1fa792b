import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, it, onTestFinished } from "vitest";
import { childrenOf, isAlive } from "../support/fake.js";
import { repoRoot } from "../support/files.js";

async function startWorkbench() {
  const env = { ...process.env, PORT: "0" };
  const child = spawn(process.execPath, ["examples/workbench/main.js"], { cwd: repoRoot, env });
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (chunk) => (output += chunk));
  const exited = once(child, "close");
  await expect.poll(() => output).toMatch(/^tip /m);
  const url = /Serving (\S+)/.exec(output)![1];
  return {
    pid: child.pid!,
    output: () => output,
    ask: async (path: string, method = "GET") =>
      (await fetch(`${url}/v0/${path}`, { method })).json(),
    interrupt: () => (child.kill("SIGINT"), exited),
  };
}

it("the workbench drives all three kinds of provider, serves HTTP, and ends on Ctrl-C", async () => {
  const first = await startWorkbench();
  for (const handle of ["arm/arm", "sim0/tempctl0", "converter/root.current_loop"]) {
    expect(first.output()).toContain(`  ${handle} `);
  }
  // 120 cos 45° + 100 cos 25° from the base, turned by 30°; 60 + 120 sin 45° + 100 sin 25° high.
  await expect.poll(first.output).toContain("its tip is at (152.0, 87.7, 187.1) mm");
  await expect.poll(first.output).toMatch(/^tip .* heater (2[6-9]|[3-6]\d)\.\d °C +kp 0\.8$/m);
  const { values } = await first.ask("state/converter/root.current_loop?signal_id=kp");
  expect(values).toMatchObject([{ value: { double: 0.8 }, quality: "OK" }]);
  const pids = childrenOf(first.pid);
  expect(pids).toHaveLength(3);

  expect(await first.ask("estop", "POST")).toMatchObject({ safe_state_achieved: true });
  expect(await first.interrupt()).toEqual([0, null]);
  expect(pids.filter(isAlive)).toEqual([]);
  expect(first.output()).not.toMatch(/ERROR|will not make these safe/);

  const second = await startWorkbench();
  expect(second.output()).toMatch(/The demonstration has ended: .*emergency stop is engaged/);
  expect(await second.interrupt()).toEqual([0, null]);
});
