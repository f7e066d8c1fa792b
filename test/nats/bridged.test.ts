import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { nkeys } from "@nats-io/transport-node";
import { startBridge } from "bowler-sdk";
import { expect, it } from "vitest";
import { GAUGE, robotWith } from "../plugins/support.js";
import { bowler, recorded, valuesIn } from "../recording/support.js";
import { fakeProvider, UNVERIFIED_ENTRY } from "../support/fake.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { outcome, runMachine, setSpeed } from "../support/machine.js";
import { describeWith, program } from "../support/needs.js";
import { bridge, bridgeProcess, control, natsServer, remoteEntry, server, serving } from "./rig.js";

describeWith([natsServer], "a provider behind a bridge", () => {
  it("is validated, read, leased and stopped like a local one", async () => {
    const [{ url }, fake] = [await server(), fakeProvider("p")];
    await bridge(url, fake);
    const { runtime, status } = await control(url);
    fake.forget();
    expect(await outcome(runtime.call("far/motor", "set_speed", { rpm: -1 }))).toBe("OUT_OF_RANGE");
    const { token: lease } = runtime.leases.acquire("far/motor", {
      holder: "ann",
      durationMs: 60_000,
    });
    await runtime.call("far/motor", "jog", { rpm: 7 }, { lease });
    expect(runtime.state.signal("far/motor", "speed")).toMatchObject({ value: 7, quality: "OK" });
    expect((await runtime.call("far/motor", "identify")).results).toEqual({
      serial: 2n ** 64n - 1n,
    });
    expect(await runtime.emergencyStop()).toMatchObject({ achieved: true, uncovered: [] });
    expect(fake.ran()).toEqual(["motor.jog(7)", "motor.identify()", "motor.safe_state()"]);
    expect(status("far")).toMatchObject({
      kind: "nats",
      info: { name: "fake" },
      reported: { state: "OK" },
    });

    fake.set({
      failing: { call: "FAILED_PRECONDITION" },
      devices: [{ id: "motor" }, { id: "pump" }],
    });
    expect(await outcome(runtime.call("far/motor", "identify"))).toBe("FAILED_PRECONDITION");
    await runtime.rediscover("far");
    expect(runtime.devices().map(({ handle }) => handle)).toEqual(["far/motor", "far/pump"]);
  });

  it("passes on that its safe state is unverified", async () => {
    const { url } = await server();
    await bridge(url, { entry: UNVERIFIED_ENTRY } as never);
    const { runtime } = await control(url);
    expect((await runtime.emergencyStop()).actions).toMatchObject([
      { handle: "far/relay", confirmed: true, unverified: "the relay has no feedback" },
    ]);
  });

  it("is recorded like a local one", async () => {
    const { url } = await server();
    await bridge(url, fakeProvider("p"));
    const { runtime, file } = await recorded({ providers: [remoteEntry(url)] });
    await runtime.call("far/motor", "set_speed", { rpm: 7 });
    await runtime.stop();
    expect((await valuesIn(file, "far/motor/speed")).slice(0, 2)).toEqual([0, 7]);
  });

  it("gets the safe calls of both configs at a stop, however long a call kept them waiting", async () => {
    const devices = ["a", "b"].map((id) => ({ id, functions: ["set_speed", "start"] }));
    const [{ url }, fake] = [
      await server(),
      fakeProvider("p", { devices, hold: ["start"] }, { timeout_ms: 1000 }),
    ];
    await bridge(url, fake, { safety: { safe_state: { hooks: [setSpeed("p/a", 1)] } } });
    const { runtime } = await control(url, {
      safety: { safe_state: { hooks: [setSpeed("far/b", 2)] } },
    });
    expect(runtime.safety().uncovered).toEqual([]);
    fake.forget();
    const call = runtime.call("far/a", "start").catch((error) => error);
    await expect.poll(() => fake.got()).toContain("a.start()");
    const stop = runtime.emergencyStop();
    expect(await call).toMatchObject({ code: "TIMEOUT", details: { effect: "unknown" } });
    fake.set({ hold: [] });
    await stop;
    await expect
      .poll(() => fake.ran().slice(0, 3))
      .toEqual(["a.start()", "a.set_speed(1)", "b.set_speed(2)"]);
  });

  it("obeys the plugins' lock file when told to, as bowler types does", async () => {
    const { url } = await server();
    const folder = tempFolder({
      "bowler.yaml": "providers: [{ id: r, robot: ./r.yaml }]",
      "r.yaml": robotWith(GAUGE),
    });
    const config = join(folder, "bowler.yaml");
    const args = ["--nats", url, "--subject", "lab", "--config", config];
    expect((await bridgeProcess([...args, "--frozen"])).log()).toContain("[LOCK_OUTDATED]");
    expect((await bridgeProcess([...args, "--offline"])).log()).toContain(
      "neither bundled nor installed",
    );
    expect(bowler("types", config, "--frozen").stderr).toContain("[LOCK_OUTDATED]");
  });

  it("carries frames larger than a NATS message", async () => {
    const { url } = await server(["-c", join(tempFolder({ conf: "max_payload: 1024" }), "conf")]);
    await bridge(
      url,
      fakeProvider("p", { devices: [{ id: "motor", tags: { note: "x".repeat(50_000) } }] }),
    );
    const { runtime } = await control(url);
    expect(runtime.device("far/motor")?.tags.note).toHaveLength(50_000);
  });

  it("takes one runtime at a time, and one bridge for its subject", async () => {
    const [{ url }, fake, rival] = [await server(), fakeProvider("p"), fakeProvider("p")];
    expect(await outcome(control(url))).toBe("BRIDGE_NOT_FOUND");
    await bridge(url, fake);
    const first = await control(url, { runtime: { name: "cell 1" } });
    await first.runtime.call("far/motor", "set_speed", { rpm: 5 });
    fake.forget();
    await expect(control(url)).rejects.toMatchObject({
      code: "BRIDGE_BUSY",
      message: expect.stringContaining("controlled by cell 1"),
    });
    await expect(bridge(url, rival)).rejects.toMatchObject({
      code: "SUBJECT_IN_USE",
      message: expect.stringContaining("lab.p is already served by a bridge"),
    });
    expect([rival.pids(), fake.ran()]).toEqual([[], []]);

    await first.runtime.stop();
    await (await control(url)).runtime.call("far/motor", "start");
  });

  it.each([3_600_000, -3_600_000])(
    "works when the bridge's clock is off by %i ms",
    async (offset) => {
      const { url } = await server();
      const skew = `const now = Date.now; Date.now = () => now() + ${offset}`;
      const fake = fakeProvider("p", { devices: [{ id: "motor", staleAfterMs: 1000 }] });
      const node = ["--import", `data:text/javascript,${skew}`];
      const args = serving(url, fake).flatMap((arg) =>
        arg === process.execPath ? [arg, ...node] : arg,
      );
      await bridgeProcess(args, node);
      const { runtime } = await control(url);
      await runtime.call("far/motor", "set_speed", { rpm: 5 });
      const reading = runtime.state.signal("far/motor", "speed")!;
      expect(reading).toMatchObject({ value: 5, quality: "OK" });
      expect(Math.abs(reading.timestamp - Date.now())).toBeGreaterThan(3_000_000);
      fake.signal("SIGSTOP");
      await expect.poll(() => runtime.state.signal("far/motor", "speed")?.quality).toBe("STALE");
      fake.signal("SIGCONT");
    },
  );

  it("may be a robot or a vloop target, as in the example", async () => {
    const { url } = await server();
    const example = join(repoRoot, "examples/two-computers");
    const far = await bridgeProcess([
      "--nats",
      url,
      "--subject",
      "lab.bench",
      "--config",
      join(example, "instrument.yaml"),
    ]);
    const text = readFileSync(join(example, "bowler.yaml"), "utf8").replaceAll(
      "nats://127.0.0.1:4222",
      url,
    );
    const { runtime } = await runMachine(
      [],
      {},
      { config: join(tempFolder({ "bowler.yaml": text }), "bowler.yaml") },
    );
    await runtime.call("arm/arm", "set_joints", { base: 0, shoulder: 90, elbow: 0 });
    await expect.poll(() => runtime.state.signal("arm/arm", "tip_z")?.value).toBeCloseTo(280);
    await runtime.call("converter/root.output", "set_enabled", { value: true });
    expect(await runtime.emergencyStop()).toMatchObject({ achieved: true, uncovered: [] });
    expect(runtime.state.signal("converter/root.output", "enabled")?.value).toBe(false);

    far.child.kill("SIGTERM");
    expect(await far.exited).toEqual([0, null]);
    await expect
      .poll(() => runtime.providers().map(({ available }) => available))
      .toEqual([false, false, false]);
  });

  it.each([false, true])(
    "has its preset judged by the runtime in control (stopped: %s)",
    async (isStopped) => {
      const { url } = await server();
      const parameters = [{ name: "kp", type: "Float64", length: 1, value: {} }];
      const map = [
        { version: [0, 1, 0] },
        { name: "root", type: "Root", parameters, components: [] },
      ];
      const folder = tempFolder({ "map.json": JSON.stringify(map), "preset.yaml": "root.kp: 2" });
      const entry = {
        id: "p",
        vloop: { simulate: join(folder, "map.json"), preset: join(folder, "preset.yaml") },
      };
      await bridge(url, { entry } as never);
      const dataDir = tempFolder(isStopped ? { "stop-latch.json": "" } : {});
      const { runtime, eventsOf } = await runMachine(
        [],
        { providers: [{ id: "far", nats: { url, subject: "lab.p" } }] },
        { dataDir },
      );
      await expect
        .poll(() => eventsOf("call").find(({ source }) => source === "provider"))
        .toMatchObject({
          error: isStopped ? { code: "EMERGENCY_STOP" } : undefined,
        });
      await expect
        .poll(() => runtime.state.signal("far/root", "kp")?.value)
        .toBe(isStopped ? undefined : 2);
    },
  );
});

describeWith([natsServer], "a NATS server that asks who connects", () => {
  it("takes a password or a token from the URL, and neither shows in an error", async () => {
    const kinds = [
      [["--user", "lab", "--pass", "s3cr/t"], "lab:s3cr%2Ft@"],
      [["--auth", "s3cret"], "s3cret@"],
    ] as const;
    for (const [flags, secret] of kinds) {
      const { url } = await server(flags);
      const right = url.replace("//", `//${secret}`);
      await bridge(right, fakeProvider("p"));
      const error = await control(right.replace("@", "x@")).catch((error) => error);
      expect(error).toMatchObject({
        code: "NATS_UNAUTHORIZED",
        message: expect.not.stringContaining("s3cr"),
      });
      await (await control(right)).runtime.call("far/motor", "start");
    }
  });

  it("takes an NKey, and says when a subject is forbidden", async () => {
    const key = nkeys.createUser();
    const allowed = '["lab.>", "_INBOX.>"]';
    const conf = `authorization { users = [{ nkey: ${key.getPublicKey()}, permissions: { publish: ${allowed}, subscribe: ${allowed} } }] }`;
    const folder = tempFolder({ conf, "user.nk": key.getSeed() });
    const { url } = await server(["-c", join(folder, "conf")]);
    const nats = { url, subject: "lab", creds: join(folder, "user.nk") };
    await bridge(url, fakeProvider("p"), {}, { nats });
    await (
      await control(url, {}, { nats: { ...nats, subject: "lab.p" } })
    ).runtime.call("far/motor", "start");
    expect(await outcome(control(url, {}, { nats: { ...nats, subject: "other" } }))).toBe(
      "NATS_UNAUTHORIZED",
    );
    expect(
      await outcome(bridge(url, fakeProvider("p"), {}, { nats: { ...nats, subject: "other" } })),
    ).toBe("NATS_UNAUTHORIZED");
  });
});

describeWith([natsServer, program("openssl", "openssl")], "NATS over TLS", () => {
  it("checks both certificates, and never falls back to plain text", async () => {
    const [cert, key] = ["cert.pem", "key.pem"].map((name) => join(tempFolder(), name)) as [
      string,
      string,
    ];
    const request =
      "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1,DNS:localhost";
    execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", cert], {
      stdio: "ignore",
    });
    const { url } = await server([
      "--tlsverify",
      "--tlscert",
      cert,
      "--tlskey",
      key,
      "--tlscacert",
      cert,
    ]);
    const tls = { ca: cert, cert, key };
    await bridgeProcess([
      "--tls-ca",
      cert,
      "--tls-cert",
      cert,
      "--tls-key",
      key,
      ...serving(url, fakeProvider("p")),
    ]);
    const withTls = (url: string, tls?: object) =>
      control(url, {}, { nats: { url, subject: "lab.p", tls } });
    await expect(withTls(url, { cert, key })).rejects.toThrow(/self.signed/);
    expect(await outcome(withTls(url, { ca: cert }))).toBe("NATS_UNREACHABLE");
    await expect(withTls((await server()).url.replace("nats:", "tls:"))).rejects.toThrow(/tls/);
    await (await withTls(url, tls)).runtime.call("far/motor", "start");
  });
});

it("a bridge refuses settings that it could not honour", async () => {
  const nats = { url: "nats://127.0.0.1:1", subject: "lab" };
  const providers = [{ id: "sim0", builtin: "sim" as const }];
  const wrong: [Parameters<typeof startBridge>[0], RegExp][] = [
    [{ nats }, /either a command or a config/],
    [{ nats: { ...nats, subject: "lab.*" }, command: ["x"] }, /nats\.subject/],
    [{ nats: { ...nats, url: "hub" }, command: ["x"] }, /nats\.url/],
    [{ nats, command: ["x"], timeoutMs: NaN }, /timeout must be/],
    [{ nats, config: { providers: [{ id: "a b", builtin: "sim" }] } }, /"a b"/],
    [
      { nats, config: { providers, safety: { stop_chain: { devices: ["sim0/d"] } } } },
      /stop_chain belongs/,
    ],
  ];
  for (const [options, text] of wrong) {
    await expect(startBridge(options)).rejects.toMatchObject({
      code: "CONFIG_INVALID",
      message: expect.stringMatching(text),
    });
  }
});
