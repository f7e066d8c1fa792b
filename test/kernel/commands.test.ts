import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { checkKernelAccess } from "bowler-sdk/server";
import { expect, it } from "vitest";
import { DRIVE, FOREVER, script } from "../scripts/support.js";
import { fakeProvider, isAlive } from "../support/fake.js";
import { tempFolder } from "../support/files.js";
import { outcome } from "../support/machine.js";
import { describeWith, program } from "../support/needs.js";
import { bowler, bowlerServe, connect, machineFile, startKernel } from "./support.js";

const run = (...args: string[]) => bowler(["script", "run", "--stall", "20000", ...args]);

it.each(["here", "on a kernel"])("runs a script %s, and makes it safe on Ctrl-C", async (where) => {
  const kernel = where === "here" ? undefined : await startKernel();
  const fake = kernel?.fake ?? fakeProvider("p", { devices: [{ id: "motor" }] });
  const flags = kernel ? ["--kernel", kernel.server.address] : ["--config", machineFile(fake)];
  const file = script(`if (args.length === 0) { ${DRIVE} ${FOREVER} }
    await task("Homing", ({ update }) => update(50)); console.log("printed");
    return { args, env, allowed: await confirm("Go?") };`);
  const { code, stdout, stderr } = await run(file, ...flags, "--env", "A=b=c", "--", "-x", "007")
    .ended;
  expect([code, stdout]).toEqual([0, '{"args":["-x","007"],"env":{"A":"b=c"},"allowed":false}\n']);
  expect(stderr).toContain("[##########..........]  50% Homing\n");
  expect(stderr).toContain("printed\n");

  const stuck = run(file, ...flags);
  await expect.poll(() => fake.ran()).toContain("motor.set_speed(5)");
  expect((await stuck.stop("SIGINT")).code).toBe(1);
  expect(fake.ran().at(-1)).toBe("motor.safe_state()");
});

it("with a head, stops scripts and hardware and exits when the client falls silent", async () => {
  const fake = fakeProvider("p", { devices: [{ id: "motor" }] });
  const serving = await bowlerServe([machineFile(fake), "--keepalive", "3000"]);
  const ours = await connect(serving.address);
  const file = script(`${DRIVE} console.log("pid", process.pid); ${FOREVER}`);
  const head = run(file, "--kernel", serving.address);
  await expect.poll(() => head.output.stderr).toMatch(/pid \d+\n/);
  ours.close();
  // Frozen, its connection stays open.
  head.child.kill("SIGSTOP");
  const { code, stderr } = await serving.ended;
  head.child.kill("SIGCONT");
  expect([code, stderr]).toEqual([1, expect.stringContaining("[KEEPALIVE_LOST]")]);
  expect(fake.ran().slice(-2)).toEqual(["motor.set_speed(5)", "motor.safe_state()"]);
  expect(
    [Number(/pid (\d+)/.exec(head.output.stderr)![1]), ...fake.pids()].filter(isAlive),
  ).toEqual([]);
  expect((await head.ended).code).toBe(1);
});

it("lives on its client's keepalives, and needs none without a head", async () => {
  const [headless, headed] = [await startKernel(), await startKernel({ keepaliveMs: 1500 })];
  const client = await headed.connect();
  const file = script("await new Promise((go) => setTimeout(go, 2000)); return 1;");
  expect(await client.runScript(file, { stallMs: 20_000 })).toBe("1");
  client.close();
  expect(await headed.server.ended).toBe("silence");
  expect(await (await headless.connect()).call("Lifecycle.Keepalive")).toEqual({ timeoutMs: 0 });
});

describeWith([program("openssl", "openssl")], "beyond loopback", () => {
  it("needs a token and TLS", async () => {
    const cwd = tempFolder({ token: "t0ken\n" });
    const request =
      "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=kernel -addext subjectAltName=IP:127.0.0.1";
    execFileSync("openssl", request.split(" "), { cwd, stdio: "ignore" });
    const [certFile, keyFile, tokenFile] = ["cert", "key", "token"].map((name) => join(cwd, name));
    const [bind, tls, token] = ["0.0.0.0", { certFile, keyFile }, "t0ken"];
    const settings = [
      { bind },
      { bind, tls },
      { bind, token },
      { bind, tls, token },
      { token: "" },
      { tls: { certFile, keyFile: tokenFile } },
    ];
    expect(await Promise.all(settings.map((access) => outcome(checkKernelAccess(access))))).toEqual(
      ["INSECURE_BIND", "INSECURE_BIND", "INSECURE_BIND", "ok", "TOKEN_INVALID", "TLS_INVALID"],
    );

    const { address } = await bowlerServe([
      "--tls-cert",
      certFile,
      "--tls-key",
      keyFile,
      "--token-file",
      tokenFile,
    ]);
    const ca = readFileSync(certFile, "utf8");
    const attempts = [{ token }, { ca }, { ca, token: "other" }, { ca, token }];
    expect(
      await Promise.all(attempts.map((options) => outcome(connect(address, options)))),
    ).toEqual(["KERNEL_UNREACHABLE", "UNAUTHENTICATED", "UNAUTHENTICATED", "ok"]);
    await expect(connect(address, { token })).rejects.toThrow("If it serves TLS");
    await expect(connect(address, { ca, token: "other" })).rejects.toThrow("missing or wrong");
    const misnamed = address.replace("127.0.0.1", "localhost");
    await expect(connect(misnamed, { ca, token })).rejects.toThrow("does not match");
    const flags = ["--kernel", address, "--ca", certFile, "--token-file", tokenFile];
    expect(await run(script("return 1;"), ...flags).ended).toMatchObject({
      code: 0,
      stdout: "1\n",
    });
  });
});
