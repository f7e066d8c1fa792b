import { join } from "node:path";
import { expect, it } from "vitest";
import { serve } from "../http/served.js";
import { tempFolder } from "../support/files.js";
import { describeInBrowser, openConsole } from "./browser.js";

const ROVER = `name: rover
device: { plugin: "@bowler-sdk/bowler-plugin-device-arduino", type: uno }
body:
  mobile: true
  visuals: [{ box: { x: 160, y: 120, z: 30 }, color: [1, 0, 1] }]
  wheels: { radius: 33, track: 160, max_speed: 300, left: { motor: left }, right: { motor: right } }
resources:
  - { name: left, plugin: &standard "@bowler-sdk/bowler-plugin-resource-standard", type: dc_motor, pins: [5, 7] }
  - { name: right, plugin: *standard, type: dc_motor, pins: [6, 8] }
obstacles:
  - { name: wall, plane: { normal: { y: -1 } }, pose: { y: 450 } }`;

async function watchRover() {
  const robot = join(tempFolder({ "rover.yaml": ROVER }), "rover.yaml");
  const connection = { simulator: "@bowler-sdk/bowler-plugin-simulator-kinematic", stepped: true };
  const { url, runtime } = await serve({
    providers: [{ id: "r", robot, connection, poll_interval_ms: 20 }],
  });
  const { page } = await openConsole(url);
  const view = page.getByRole("img", { name: /^3D view/ });
  const expectLabel = (text: string) =>
    expect.poll(() => view.getAttribute("aria-label")).toContain(text);
  await expectLabel("obstacles: wall");
  async function drive(course: object, duration_ms: number) {
    await runtime.call("r/body", "drive", { ...course, duration_ms });
    await runtime.call("r/board", "step", { duration_ms });
  }
  const trail = async () => Number(/trail: (\d+)/.exec(await view.getAttribute("aria-label"))[1]);
  return { runtime, trail, view, expectLabel, drive };
}

/** Runs in the page. Where the magenta body is, as shares of the view, and how much blue there is. */
function survey(canvas: HTMLCanvasElement) {
  const { width, height } = canvas;
  const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
  const body: number[] = [];
  const blue = { nearBody: 0, toItsLeft: 0 };
  for (let at = 0; at < data.length; at += 4) {
    const [r, g, b, alpha] = data.subarray(at);
    if (r - g > 80 && Math.abs(r - b) < 15) body.push(at / 4);
    else if (alpha > 40 && b - r > 100)
      blue[(at / 4) % width < 0.35 * width ? "toItsLeft" : "nearBody"]++;
  }
  const mean = (share: (pixel: number) => number) =>
    body.reduce((sum, pixel) => sum + share(pixel), 0) / body.length;
  return {
    x: mean((pixel) => (pixel % width) / width),
    y: mean((pixel) => pixel / width / height),
    hasWheels: blue.nearBody > 500,
    hasTrail: blue.toItsLeft > 20,
  };
}

const CENTRED = { x: expect.closeTo(0.5, 1), y: expect.closeTo(0.5, 1), hasWheels: true };

describeInBrowser("a rover in the console", () => {
  it("stays in view, turns its wheels, and leaves a trail until it is put elsewhere", async () => {
    const { runtime, trail, view, expectLabel, drive } = await watchRover();
    await expectLabel("body at 0, 0, 0 mm; wheels turned by 0° and 0°; trail: 0 mm");
    expect(await view.evaluate(survey)).toEqual({ ...CENTRED, hasTrail: false });

    for (const x of [600, 1200, 1800]) {
      await drive({ speed: 300 }, 2000);
      await expectLabel(`body at ${x}, 0, 0 mm`);
    }
    // 1800 mm on a radius of 33 mm, and then 80 mm × 90° back and forward.
    await expectLabel("wheels turned by 3125° and 3125°");
    expect(await trail()).toBeCloseTo(1800, -2);
    expect(await view.evaluate(survey)).toEqual({ ...CENTRED, hasTrail: true });
    await drive({ turn: 90 }, 1000);
    await expectLabel("wheels turned by 2907° and 3343°");

    // No further than it could have driven.
    await runtime.call("r/body", "set_pose", { x: 1830 });
    await expectLabel("body at 1830, 0, 0 mm");
    await expect.poll(trail).toBe(0);
    expect(await view.evaluate(survey)).toEqual({ ...CENTRED, hasTrail: false });

    await runtime.call("r/board", "reset");
    await expectLabel("body at 0, 0, 0 mm");
    for (const x of [100, 200]) {
      await drive({ speed: 100 }, 1000);
      await expectLabel(`body at ${x}, 0, 0 mm`);
    }
    expect(await trail()).toBeGreaterThan(80);
    await runtime.call("r/board", "reset");
    await expectLabel("body at 0, 0, 0 mm");
    await expect.poll(trail).toBe(0);
  });
});
