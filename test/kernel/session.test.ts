import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import type { ScriptTask } from "bowler-sdk";
import { expect, it } from "vitest";
import { DRIVE, FOREVER, PATIENT, script, scriptText } from "../scripts/support.js";
import { isAlive } from "../support/fake.js";
import { tempFolder } from "../support/files.js";
import { gitRepo, isolateGit, LOGIN, needsGit, serveGit } from "../support/git.js";
import { outcome } from "../support/machine.js";
import { describeWith } from "../support/needs.js";
import { startKernel } from "./support.js";

it("runs a local project on the kernel, with tasks, questions and output", async () => {
  const { connect, fake } = await startKernel();
  const tasks: ScriptTask[] = [];
  const printed: string[] = [];
  const confirm = async (question: string) =>
    question === "Broken?" ? Promise.reject(new Error("no")) : question === "Go?";
  const client = await connect({ onTask: (task) => tasks.push(task), interaction: { confirm } });
  const file = script(
    `${DRIVE} console.log("é"); await task("Homing", ({ update }) => update(40, "Nearly"));
    return [await confirm("Go?"), await confirm("Stop?"), await confirm("Broken?"), await runScript("lib/big.ts"), args, env];`,
    { "lib/big.ts": "export default () => 2n ** 63n - 1n;" },
  );
  const onOutput = (text: string, stream: string) => printed.push(`${stream} ${text}`);
  const [arg, env] = [{ a: 1 }, { A: "b" }];
  const running = client.runScript(file, { ...PATIENT, args: [arg], env, onOutput });
  [arg.a, env.A] = [2, "changed too late"];
  expect(await running).toBe('[true,false,false,9223372036854775807,[{"a":1}],{"A":"b"}]');
  expect([fake.ran(), printed]).toEqual([["motor.set_speed(5)"], ["stdout é\n"]]);
  expect(tasks.map((task) => Object.values(task).join(" ").trim())).toEqual([
    "1 Initializing main.ts NaN running",
    "1 Initializing main.ts NaN completed",
    "2 Running main.ts NaN running",
    "3 Homing NaN running",
    "3 Nearly 40 running",
    "3 Nearly 40 completed",
    "2 Running main.ts NaN completed",
  ]);
});

it.each(["cancels", "goes away"])(
  "stops the script of a client that %s, and no other",
  async (what) => {
    const { connect, fake, runtime } = await startKernel();
    let isWithdrawn: boolean | undefined;
    const confirm = (_: string, { signal }: { signal: AbortSignal }) => {
      isWithdrawn = false;
      return new Promise<boolean>(
        (resolve) => (signal.onabort = () => resolve((isWithdrawn = true))),
      );
    };
    const [client, other] = [await connect({ interaction: { confirm } }), await connect()];
    const abort = new AbortController();
    // A client that goes closes its side first, so the question may be denied before the cancel.
    const untilTold = "if (!signal.aborted) await new Promise((told) => (signal.onabort = told));";
    const file = script(`${DRIVE} await confirm("More?"); ${what === "cancels" ? "" : untilTold}
      for (;;) try { ${DRIVE} } catch {}`);
    const ended = outcome(client.runScript(file, { ...PATIENT, signal: abort.signal }));
    await expect.poll(() => isWithdrawn).toBe(false);
    const { pid } = runtime.scripts()[0];
    void outcome(other.runScript(script(FOREVER), PATIENT));
    await expect.poll(() => runtime.scripts()).toHaveLength(2);
    if (what === "cancels") abort.abort();
    else client.close();
    expect(await ended).toBe("CANCELLED");
    await expect.poll(() => runtime.scripts().map(({ name }) => name)).toEqual(["main.ts#2"]);
    expect([isAlive(pid!), isWithdrawn, fake.ran()]).toEqual([
      false,
      true,
      ["motor.set_speed(5)", "motor.safe_state()"],
    ]);
  },
);

it("brings the storage back to the project, also from a script that fails", async () => {
  const client = await (await startKernel()).connect();
  const file = script(`
    if (args[0]) { fs.rmSync(storage + "/empty"); throw new Error("late"); }
    fs.mkdirSync(storage + "/maps");
    fs.writeFileSync(storage + "/maps/big", Buffer.alloc(5e6, 7));
    fs.writeFileSync(storage + "/empty", "");`);
  const copy = join(file, "../.bowler/storage");
  expect(await client.runScript(file, PATIENT)).toBe("null");
  expect(readFileSync(join(copy, "maps/big")).equals(Buffer.alloc(5e6, 7))).toBe(true);
  expect(existsSync(join(copy, "empty"))).toBe(true);
  await expect(client.runScript(file, { ...PATIENT, args: [true] })).rejects.toMatchObject({
    code: "SCRIPT_FAILED",
    details: { stack: expect.stringContaining(`${file}:4:`) },
  });
  expect(readdirSync(join(copy, ".."), { recursive: true }).sort()).toEqual([
    "storage",
    "storage/maps",
    "storage/maps/big",
  ]);
});

it("tells the port of a script's debugger", async () => {
  const client = await (await startKernel()).connect();
  const debugPort = async (name = "") =>
    (await client.call("Lifecycle.DebugPort", { script: name })).port;
  expect(await debugPort()).toBe(0);
  void outcome(client.runScript(script(""), { debug: { wait: true } }));
  await expect.poll(debugPort).toBeGreaterThan(0);
  const targets = await fetch(`http://127.0.0.1:${await debugPort("main.ts")}/json/list`);
  expect(await targets.json()).toHaveLength(1);
  expect(await outcome(debugPort("other.ts"))).toBe("SCRIPT_NOT_FOUND");
});

describeWith([needsGit], "with Git", () => {
  it("asks the client for credentials, which it may refuse", async () => {
    isolateGit();
    const { connect, logText } = await startKernel();
    const { remote } = await serveGit(gitRepo({ "main.ts": scriptText("return 7;") }).folder);
    const file = `git+${remote}#main:main.ts`;
    expect(await outcome((await connect()).runScript(file))).toBe("CREDENTIALS_REQUIRED");
    const asked: string[] = [];
    const credentials = async (about: string) => (asked.push(about), LOGIN);
    const client = await connect({ interaction: { credentials } });
    expect(await client.runScript(file, PATIENT)).toBe("7");
    expect((await client.call("GitFS.ListFiles", { repoRemote: remote })).paths).toEqual([
      "main.ts",
    ]);
    expect(asked).toEqual([remote, remote]);
    expect(logText()).not.toContain("s3cret");
  });

  it("gets a dev'd library's files from the client, without what is ignored or outside", async () => {
    const client = await (await startKernel()).connect();
    const published = gitRepo({ "lib.ts": 'export default "published";' });
    const lister = 'import fs from "node:fs"; export default fs.readdirSync(import.meta.dirname);';
    const dev = gitRepo({ "lib.ts": lister, ".gitignore": ".env", ".env": "KEY=1" });
    symlinkSync(join(tempFolder({ key: "" }), "key"), join(dev.folder, "outside"));
    const file = script(`return (await import("git+${published.folder}#main:lib.ts")).default;`);
    const run = (source?: string) =>
      client.runScript(file, {
        ...PATIENT,
        devs: source ? [{ remote: published.folder, source }] : [],
      });
    expect(await Promise.all([run(dev.folder), run(), outcome(run("/no/such/folder"))])).toEqual([
      '[".gitignore","lib.ts"]',
      '"published"',
      "DEV_FILES_REFUSED",
    ]);
  });
});
