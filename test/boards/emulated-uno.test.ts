// The real toolchain, bootloader, firmware and serial code, against an emulated chip.
import { spawn } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startEmulator } from "@bowler-sdk/bowler-plugin-simulator-avr";
import { afterAll, describe, expect, it, onTestFinished } from "vitest";
import { automationWith } from "../http/served.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { runMachine } from "../support/machine.js";
import { describeWith } from "../support/needs.js";
import { emulatorNeeds, machine, pulsesOf, run, serialEdges, serialText } from "./bench-top.js";
import { near, tallyPlugin, unoRobot, waveOf } from "./bench-top.js";
import { turning } from "./stepped-board.js";

const SLOW = { timeout: 240_000 };

describeWith(emulatorNeeds, "an emulated Uno", () => {
  const dataDir = mkdtempSync(join(tmpdir(), "bowler-uno-"));
  afterAll(() => rmSync(dataDir, { recursive: true, force: true }));
  const SERVO = { servo: { type: "servo", pin: 9 } };
  const EMULATED = { connection: { simulator: "@bowler-sdk/bowler-plugin-simulator-avr" } };

  /** The first load of a blank board. Its flash then serves every other test. */
  let flashing;
  const firstLoad = () =>
    (flashing ??= (async () => {
      const progress: string[] = [];
      const onEvent = (event) => event.type === "task" && progress.push(event.description);
      const entry = { ...EMULATED, boot_timeout_ms: 2000 };
      const { runtime, read } = await run(unoRobot(SERVO), entry, { dataDir, onEvent });
      const flashes = read("board", "flashes").value;
      await runtime.stop();
      return { flashes, progress };
    })());

  async function flashedBoard() {
    await firstLoad();
    const folder = tempFolder();
    cpSync(join(dataDir, "providers", "bot"), folder, { recursive: true });
    const board = await startEmulator({ dataDir: folder });
    onTestFinished(() => board.dispose());
    const entry = { connection: { serial: board.port }, boot_timeout_ms: 30_000 };
    const wave = async (pin: number) => waveOf(await board.trace(pin));
    const state = async (pin: number) => (await board.trace(pin)).state;
    /** Waits until the chip has run for a while, by its own clock. */
    const pass = async (ms: number) => {
      const { nowUs } = await board.status();
      await expect
        .poll(async () => (await board.status()).nowUs)
        .toBeGreaterThan(nowUs + 1000 * ms);
    };
    const load = (resources, files?, more?) =>
      run(unoRobot(resources, files), { ...entry, ...more });
    return { board, entry, wave, state, pass, load };
  }

  it("is flashed once when blank, with progress, and keeps its firmware", SLOW, async () => {
    const { flashes, progress } = await firstLoad();
    expect(flashes).toBe(1n);
    expect(progress).toEqual(
      expect.arrayContaining(["Compiling the firmware", "Flashing the board"]),
    );
    const again = await run(unoRobot(SERVO), { ...EMULATED, boot_timeout_ms: 30_000 }, { dataDir });
    expect(again.read("board", "flashes").value).toBe(0n);
  });

  it(
    "gives a servo the pulse for its angle, on any pin and for any model, with no flash",
    SLOW,
    async () => {
      const { board, wave, pass, load } = await flashedBoard();
      const first = await load(SERVO);
      await pass(60);
      expect((await board.trace(9)).edges).toEqual([]);
      await first.set("servo", 90);
      await expect
        .poll(() => wave(9))
        .toEqual({ widthUs: near(1472, 4), periodUs: near(20_000, 100) });
      await first.runtime.stop();
      await pass(60);
      const held = await board.trace(9);
      expect(held.nowUs - held.edges.at(-1).atUs).toBeLessThan(21_000);

      const settings = { min_pulse_us: 500, max_pulse_us: 2500, travel: 270 };
      const { runtime } = await load({
        a: { type: "servo", pin: 4, attach: "arm/base", settings },
        b: { type: "servo", pin: "A5", attach: "arm/elbow", safe: "release" },
      });
      await runtime.call("bot/arm", "set_joints", { base: 202.5 });
      await expect.poll(() => wave(4)).toMatchObject({ widthUs: near(2000, 4) });
      expect((await board.trace(19)).edges).toEqual([]);
      await runtime.call("bot/arm", "set_joints", { elbow: 0.5 });
      await expect.poll(() => wave(19)).toMatchObject({ widthUs: near(549, 4) });
      await runtime.call("bot/arm", "safe_state");
      await pass(100);
      const released = await board.trace(19);
      expect(released.nowUs - released.edges.at(-1).atUs).toBeGreaterThan(50_000);
      expect((await board.status()).flashes).toBe(0);
    },
  );

  describe("with no flash", SLOW, () => {
    it("reads every standard sensor", async () => {
      const { board, load } = await flashedBoard();
      const { read } = await load({
        knob: { type: "analog_in", pin: "A2" },
        line: { type: "digital_in", pin: 2 },
        bumper: { type: "button", pin: 3 },
        wheel: { type: "encoder", pins: [4, 8] },
        flow: { type: "encoder", pin: "A0" },
        sonar: { type: "ultrasonic", pins: [5, 6] },
        ping: { type: "ultrasonic", pin: 7 },
      });
      const values = () =>
        Object.fromEntries(
          ["knob", "line", "bumper", "wheel", "flow", "sonar", "ping"].map((name) => [
            name,
            read(name).value,
          ]),
        );
      expect(values()).toMatchObject({ knob: 0, line: false, bumper: false, wheel: 0, flow: 0 });
      expect(read("sonar").quality).toBe("UNAVAILABLE");

      const echo = (pin, widthUs) => [
        { pin, high: true, atUs: 400 },
        { pin, high: false, atUs: 400 + widthUs },
      ];
      // The second pin leads, which counts down.
      const turns = Array.from({ length: 300 }, (_, step) => ({
        pin: step % 2 ? 4 : 8,
        high: step % 4 >= 2,
        atUs: 200 * step,
      }));
      const drips = Array.from({ length: 14 }, (_, step) => ({
        pin: 14,
        high: step % 2 === 1,
        atUs: 1000 * step,
      }));
      await board.setVoltage(16, 3.3);
      await board.play({
        edges: [
          { pin: 2, high: true, atUs: 0 },
          { pin: 3, high: false, atUs: 0 },
          ...turns,
          ...drips,
        ],
      });
      await board.play({ onFallOf: 5, edges: echo(6, 5831) });
      await board.play({ onFallOf: 7, edges: echo(7, 1166) });
      await expect.poll(values).toEqual({
        knob: near(3.3, 0.005),
        line: true,
        bumper: true,
        wheel: -300,
        flow: 7,
        sonar: near(1000, 5),
        ping: near(200, 5),
      });
      expect((await board.status()).flashes).toBe(0);
    });

    it("drives every standard actuator", async () => {
      const { board, wave, state, pass, load } = await flashedBoard();
      const { set, runtime } = await load({
        led: { type: "digital_out", pin: 13 },
        relay: { type: "digital_out", pin: 12, safe: true },
        fan: { type: "analog_out", pin: 5 },
        pump: { type: "analog_out", pin: 9 },
        buzzer: { type: "speaker", pin: 2 },
        axis: { type: "stepper", pins: [7, 8], settings: { speed: 1000 } },
        dial: { type: "stepper", pins: [14, 15, 16, 17], safe: "release" },
      });
      expect(await Promise.all([13, 12, 5].map(state))).toEqual(["low", "high", "low"]);
      await Promise.all([
        set("led", true),
        set("fan", 25),
        set("pump", 80),
        set("buzzer", 440),
        set("axis", 30),
        set("dial", -1),
      ]);
      expect(await state(13)).toBe("high");
      const duty = (pin) => wave(pin).then(({ widthUs, periodUs }) => (100 * widthUs) / periodUs);
      await expect.poll(() => duty(5)).toEqual(near(25, 0.5));
      await expect.poll(() => duty(9)).toEqual(near(80, 0.5));
      await expect.poll(async () => 1e6 / (await wave(2)).periodUs).toEqual(near(440, 3));
      await expect
        .poll(() => Promise.all([14, 15, 16, 17].map(state)))
        .toEqual(["high", "low", "low", "high"]);

      const steps = async () => pulsesOf(await board.trace(7)).length;
      await expect.poll(steps).toBe(30);
      expect([await state(8), (await wave(7)).periodUs]).toEqual(["high", near(1000, 60)]);
      await set("axis", 20);
      await expect.poll(steps).toBe(40);
      expect(await state(8)).toBe("low");

      await set("buzzer", 0);
      const { nowUs } = await board.status();
      await set("buzzer", 1000, { duration_ms: 50 });
      await pass(100);
      expect(pulsesOf(await board.trace(2)).filter(({ atUs }) => atUs > nowUs).length).toEqual(
        near(50, 2),
      );

      await set("axis", 100_000);
      await runtime.emergencyStop();
      const stoppedAt = (await board.status()).nowUs;
      await pass(30);
      expect(await Promise.all([13, 12, 5, 9, 14, 17].map(state))).toEqual([
        "low",
        "high",
        "low",
        "low",
        "low",
        "low",
      ]);
      expect((await board.trace(7)).edges.at(-1).atUs).toBeLessThan(stoppedAt);
      expect(runtime.state.signal("bot/axis", "value").quality).toBe("UNAVAILABLE");
      expect((await board.status()).flashes).toBe(0);
    });

    it("carries text both ways on a serial connection, once each despite lost frames", async () => {
      const { board, load } = await flashedBoard();
      const { set, read } = await load({ gps: { type: "serial", pins: [2, 3] } });
      await board.loseFrames(0.1);
      const [out, back] = ["G1 X10 ".repeat(12), "23.5 °C\n".repeat(10)];
      await set("gps", out);
      await board.play({ edges: serialEdges(3, back, 9600) });
      await set("gps", "end");
      await expect.poll(async () => serialText(await board.trace(2), 9600)).toBe(`${out}end`);
      await expect.poll(() => read("gps", "received").value).toBe(back);
    });
  });

  it(
    "is flashed once for a stranger's type, and sets each resource up once despite lost frames",
    SLOW,
    async () => {
      const { board, load } = await flashedBoard();
      const tallies = Object.fromEntries(
        Array.from({ length: 20 }, (_, n) => [`t${n}`, { plugin: "./tally" }]),
      );
      await expect(load(tallies, tallyPlugin(), { never_flash: true })).rejects.toMatchObject({
        code: "RESOURCES_UNSUPPORTED",
        message: expect.stringMatching(/step 3.*lacks tally \(for t0\).*never_flash/),
      });
      // It is our own firmware, so nobody's consent is needed.
      const first = await load(tallies, tallyPlugin(), { overwrite_firmware: "never" });
      expect([first.read("board", "flashes").value, first.read("t0").value]).toEqual([1n, 20]);
      await first.runtime.stop();

      await board.loseFrames(0.1);
      const second = await load({ ...tallies, ...SERVO }, tallyPlugin());
      expect(second.read("t19").value).toBe(40);
      expect(await board.status()).toMatchObject({
        flashes: 1,
        lostFrames: expect.toSatisfy((lost) => lost >= 3),
      });

      // A driver that hangs restarts the chip, and the host then sets it up again.
      await board.loseFrames(0);
      await board.play({ edges: [{ pin: 12, high: true, atUs: 0 }] });
      await expect.poll(() => second.read("board", "connected").value).toBe(false);
      await board.play({ edges: [{ pin: 12, high: false, atUs: 0 }] });
      await expect.poll(() => second.read("t19")).toMatchObject({ value: 20, quality: "OK" });
    },
  );

  it("is set up again, safe, after it reboots with the link open", SLOW, async () => {
    const { board, state, load } = await flashedBoard();
    const { set, read } = await load({
      heater: { type: "digital_out", pin: 4 },
      relay: { type: "digital_out", pin: 5, safe: true },
    });
    await set("heater", true);
    await board.reset();
    await expect.poll(() => read("heater")).toMatchObject({ value: false, quality: "OK" });
    expect(await Promise.all([4, 5].map(state))).toEqual(["low", "high"]);
    await set("heater", true);
    expect(await state(4)).toBe("high");
  });

  it("gives a move the time that its stepper needs", SLOW, async () => {
    const { board, load } = await flashedBoard();
    const screw = { type: "stepper", pins: [4, 5], attach: "arm/base", scale: 0.5 };
    const { runtime } = await load({ screw });
    const { results } = await runtime.call("bot/arm", "set_joints", { base: 30, duration_ms: 100 });
    expect(results).toEqual({ duration_ms: 300, move_id: 1n });
    await expect.poll(async () => pulsesOf(await board.trace(4))).toHaveLength(60);
    const steps = pulsesOf(await board.trace(4));
    // A busy machine can only stretch this: the chip makes 200 steps a second at most.
    expect(steps.at(-1).atUs - steps[0].atUs).toBeGreaterThan(290_000);
  });

  it("moves a joint by its stepper's own count, and homes it", SLOW, async () => {
    const { board, load } = await flashedBoard();
    const settings = { speed: 400, acceleration: 2000, home: "negative", home_position: -8 };
    const screw = { type: "stepper", pins: [4, 5, 6], attach: "arm/base", scale: 0.5, settings };
    const { runtime, read } = await load({ screw });
    const steps = async () => pulsesOf(await board.trace(4)).length;
    await runtime.limb("bot/arm").moveJoints({ base: 30 });
    expect(await steps()).toBe(60);
    expect(read("screw", "homed").value).toBe(false);

    await runtime.call("bot/screw", "home");
    await expect.poll(steps).toBeGreaterThan(70);
    await board.play({ edges: [{ pin: 6, high: false, atUs: 0 }] });
    await expect.poll(() => read("screw", "homed").value).toBe(true);
    await expect.poll(() => read("arm", "base")).toMatchObject({ value: -4, quality: "OK" });
    const before = await steps();
    await runtime.limb("bot/arm").moveJoints({ base: 1 });
    expect(await steps()).toBe(before + 10);
  });

  it("marks a count FAULT that lost edges, until it is re-armed", SLOW, async () => {
    const { board, load } = await flashedBoard();
    const { runtime, read } = await load({ wheel: { type: "encoder", pins: [2, 3] } });
    await board.play({ edges: turning([2, 3], 4000, 200_000) });
    await expect.poll(() => read("wheel").quality).toBe("FAULT");
    expect(read("board", "connected").value).toBe(true);
    await expect.poll(() => (runtime.rearm(), read("wheel").quality)).toBe("OK");
  });

  it("takes no step for a tree after a reset, and doubts its position", SLOW, async () => {
    const { board, entry, pass } = await flashedBoard();
    const robot = unoRobot({ screw: { type: "stepper", pins: [4, 5] } });
    const hold = `<CallDevice device_handle="bot/screw" function_name="set" args='json:{"value":30}'/>`;
    const automation = automationWith(hold, { max_consecutive_call_failures: 1_000_000 });
    const { runtime, eventsOf } = await runMachine([], { ...machine(robot, entry), automation });
    const position = () => runtime.state.signal("bot/screw", "value");
    await runtime.setMode("MANUAL");
    await runtime.setMode("AUTO");
    await expect.poll(position).toMatchObject({ value: 30, quality: "OK" });
    const steps = async () => pulsesOf(await board.trace(4)).length;
    await expect.poll(steps).toBe(30);

    await board.reset();
    const refusals = () =>
      eventsOf("call").filter(({ error }) => error?.code === "DEVICE_DISARMED");
    await expect.poll(() => refusals().length).toBeGreaterThan(0);
    await expect.poll(() => runtime.state.device("bot/screw").available).toBe(true);
    await pass(200);
    expect(await steps()).toBe(30);
    expect(position()).toMatchObject({ value: undefined, quality: "UNAVAILABLE" });

    runtime.rearm();
    await expect.poll(position).toMatchObject({ value: 30, quality: "OK" });
  });

  it(
    "goes safe within the watchdog time when runtime and provider are both killed",
    SLOW,
    async () => {
      const { board, entry, state, wave } = await flashedBoard();
      const robot = unoRobot({
        heater: { type: "digital_out", pin: 4 },
        motor: { type: "analog_out", pin: 5 },
        valve: { type: "servo", pin: 9, safe: 0 },
      });
      const options = {
        config: machine(robot, { ...entry, watchdog_ms: undefined }),
        dataDir: tempFolder(),
      };
      // It commands again and again, since on a busy machine the watchdog may also trip before the kill.
      const app = `const runtime = await (await import("bowler-sdk")).startRuntime(${JSON.stringify(options)});
      console.log(runtime.providers()[0].pid);
      for (;;) for (const [name, value] of [["motor", 50], ["valve", 180], ["heater", true]]) {
        await runtime.call("bot/" + name, "set", { value }).catch(() => new Promise((go) => setTimeout(go, 50)));
      }`;
      const child = spawn(process.execPath, ["--input-type=module", "-e", app], {
        cwd: repoRoot,
        stdio: ["ignore", "pipe", "inherit"],
      });
      onTestFinished(() => void child.kill("SIGKILL"));
      const providerPid = Number(
        await new Promise((resolve) => child.stdout.once("data", resolve)),
      );
      await expect
        .poll(async () => [await wave(9), await state(4)])
        .toMatchObject([{ widthUs: near(2400, 8) }, "high"]);

      // The runtime is frozen first, so that neither gets to react to the other's death.
      child.kill("SIGSTOP");
      process.kill(providerPid, "SIGKILL");
      child.kill("SIGKILL");
      await expect.poll(() => wave(9)).toMatchObject({ widthUs: near(544, 4) });
      const { lastHeardUs } = await board.status();
      for (const pin of [4, 5]) {
        const last = (await board.trace(pin)).edges.at(-1);
        expect(last).toEqual({ high: false, atUs: near(lastHeardUs + 500_000, 2500) });
      }
    },
  );
});
