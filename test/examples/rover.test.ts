import { readFileSync } from "node:fs";
import { join } from "node:path";
import { startEmulator } from "@bowler-sdk/bowler-plugin-simulator-avr";
import { expect, it, onTestFinished } from "vitest";
import { parse } from "yaml";
import { emulatorNeeds, near, run, waveOf } from "../boards/bench-top.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { describeWith } from "../support/needs.js";

const folder = join(repoRoot, "examples/rover");
const SIDE_MM = 300;
/** Where the body is while its sensor touches the wall. */
const WALL_X = 720;

/** Starts one of the example's runtime files, with the timeouts that a busy machine needs. */
function start(config: string, more = {}, options = {}) {
  const [{ robot, ...entry }] = parse(readFileSync(join(folder, config), "utf8")).providers;
  return run(join(folder, robot), { ...entry, id: "bot", ...more }, options);
}

/** Runs the script, and gives how far the rover truly was from each corner, and from the wall. */
async function driveSquare(config: string) {
  const { runtime, read } = await start(config);
  const place = () => ({ x: read("body", "true_x").value, y: read("body", "true_y").value });
  const stops = [];
  // It turns on the spot, so it does not matter how late in a turn its place is read.
  runtime.onEvent((event) => {
    if (event.type === "call" && event.args.turn?.value) stops.push(place());
  });
  const result = await runtime.runScript(join(folder, "square.ts"), { stallMs: 30_000 });
  const corners = [
    [1, 0],
    [1, 1],
    [0, 1],
    [0, 0],
  ];
  const misses = corners.map(([x, y], index) => {
    const stop = stops[index];
    return Math.hypot(stop.x - x * SIDE_MM, stop.y - y * SIDE_MM);
  });
  return { misses, result, gap: WALL_X - place().x, drift: place().y };
}

it("the rover closes its square, and stops before the wall, on both simulators", async () => {
  // Both mostly wait, so they run side by side.
  const [ideal, physical] = await Promise.all(["kinematic.yaml", "physics.yaml"].map(driveSquare));
  expect(Math.max(...ideal.misses)).toBeLessThan(1);
  expect(ideal).toMatchObject({
    result: { afterSquare: { x: near(0, 1), y: near(0, 1) }, wall: near(150, 5) },
    gap: near(150, 5),
    drift: near(0, 1),
  });
  expect(Math.max(...physical.misses)).toBeLessThan(0.05 * SIDE_MM);
  expect(physical).toMatchObject({ result: { wall: near(150, 5) }, gap: near(150, 8) });
}, 180_000);

describeWith(emulatorNeeds, "on an emulated Uno", () => {
  it("the rover's pins follow a drive, and fall when the driver vanishes", async () => {
    const dataDir = tempFolder();
    const first = await start("board.yaml", { boot_timeout_ms: 2000 }, { dataDir });
    await first.runtime.stop();
    const board = await startEmulator({ dataDir: join(dataDir, "providers", "bot") });
    onTestFinished(() => board.dispose());
    const onBoard = { connection: { serial: board.port }, boot_timeout_ms: 30_000 };
    const levels = async (...pins: number[]) =>
      (await Promise.all(pins.map((pin) => board.trace(pin)))).map(({ state }) => state).join(" ");
    const bridge = async (pwm: number, ...inputs: number[]) => {
      const { widthUs, periodUs } = waveOf(await board.trace(pwm));
      return [(100 * widthUs) / periodUs, await levels(...inputs)];
    };
    const bridges = () => Promise.all([bridge(5, 7, 8), bridge(6, 12, 13)]);
    const allPins = () => levels(5, 7, 8, 6, 12, 13);
    const STOPPED = "low low low low low low";
    const FULL_AHEAD = "high high low high high low";

    const patient = await start("board.yaml", onBoard);
    const drive = (speed: number, turn: number, duration_ms = 60_000) =>
      patient.runtime.call("bot/body", "drive", { speed, turn, duration_ms });
    expect([await allPins(), patient.read("sonar").quality]).toEqual([STOPPED, "UNAVAILABLE"]);
    // Nothing turns the encoders, so they are given up, and the powers are those of the speeds.
    await drive(150, 30);
    await expect.poll(bridges).toEqual([
      [near(36, 1), "high low"],
      [near(64, 1), "high low"],
    ]);
    await expect.poll(() => patient.read("body", "x").quality).toBe("FAULT");
    // A script may still drive, so that it can back away from what blocks a wheel.
    const script = `export default ({ robot }) =>
      robot.call("body", "drive", { turn: 90, duration_ms: 60000 });`;
    const file = join(tempFolder({ "turn.ts": script }), "turn.ts");
    await patient.runtime.runScript(file, { stallMs: 30_000 });
    await expect.poll(bridges).toEqual([
      [near(42, 1), "low high"],
      [near(42, 1), "high low"],
    ]);
    // The link stays up and the watchdog is far off, so only the lapse can stop it.
    await drive(0, 90, 500);
    await expect.poll(allPins).toBe(STOPPED);

    await drive(300, 0);
    await expect.poll(allPins).toBe(FULL_AHEAD);
    await board.reset();
    await expect
      .poll(() => patient.read("body", "driving"), { timeout: 60_000 })
      .toMatchObject({ value: false, quality: "OK" });
    expect(await allPins()).toBe(STOPPED);
    await patient.runtime.stop();

    const { runtime, read } = await start("board.yaml", {
      ...onBoard,
      watchdog_ms: 2000,
      restart_policy: { enabled: false },
    });
    const keepDriving = async () => {
      // On a busy machine the watchdog may also trip before the kill.
      await runtime.call("bot/body", "drive", { speed: 300, duration_ms: 60_000 }).catch(() => {});
      return allPins();
    };
    await expect.poll(keepDriving).toBe(FULL_AHEAD);
    process.kill(runtime.providers()[0].pid, "SIGKILL");
    await expect.poll(allPins).toBe(STOPPED);
    const { lastHeardUs } = await board.status();
    for (const pin of [5, 7, 6, 12]) {
      const last = (await board.trace(pin)).edges.at(-1);
      expect(last).toEqual({ high: false, atUs: near(lastHeardUs + 2_000_000, 5000) });
    }
    await expect.poll(() => read("body", "x").quality).toBe("UNAVAILABLE");
  }, 300_000);
});
