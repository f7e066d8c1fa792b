import { expect, it } from "vitest";
import { serve } from "../http/served.js";
import { describeInBrowser, expectText, gone, openConsole } from "./browser.js";
import { operatorCalls, ROVER } from "./machines.js";
import { centreOf, PHONE, scrollEnded, swipe, touch } from "./touch.js";

const HALT = { speed: 0, turn: 0, duration_ms: 400 };

async function withRover(pageOptions = {}) {
  const { url, runtime } = await serve({ providers: [ROVER] });
  const calls = operatorCalls(runtime);
  const opened = await openConsole(url, pageOptions);
  const { max } = runtime.device("rover/body").functions.find(({ name }) => name === "drive")
    .args[0];
  return {
    ...opened,
    runtime,
    calls,
    topSpeed: max,
    driving: opened.page.getByRole("switch", { name: "Driving" }),
    expectLast: (args: object) => expect.poll(() => calls.at(-1)).toMatchObject(args),
  };
}

describeInBrowser("the pad of a wheeled base", () => {
  it("drives while its knob is held, and only once it is switched on", async () => {
    const { page, driving, calls, topSpeed, expectLast, runtime } = await withRover(PHONE);
    const knob = page.locator(".knob");
    await swipe(page, await centreOf(knob), 0, -100);
    await scrollEnded(page);
    await driving.tap();
    const { x, y } = await centreOf(knob);
    await swipe(page, { x: x + 60, y }, 0, -100);
    await scrollEnded(page);

    const finger = await touch(page, await centreOf(knob));
    await finger.move(0, 80);
    await expectLast({ speed: -topSpeed / 2, turn: 0 });
    await expect.poll(() => runtime.state.signal("rover/body", "x").value).toBeLessThan(-20);
    await finger.lift();
    await expectLast(HALT);
    expect(
      calls.filter(({ speed }) => speed > 0),
      "the swipes went the other way",
    ).toEqual([]);
  });

  it("drives while keys are held, and not on after a stop or the loss of the focus", async () => {
    const { page, button, banner, region, driving, calls, topSpeed, expectLast, runtime } =
      await withRover();
    await button("100 %").click();
    await driving.click();
    await page.keyboard.down("ArrowUp");
    await expectLast({ speed: topSpeed, turn: 0 });
    await page.keyboard.down("a");
    await expect.poll(() => calls.at(-1).turn).toBeGreaterThan(0);
    await page.keyboard.up("a");
    await page.evaluate(() => dispatchEvent(new Event("blur")));
    await expectLast(HALT);
    await page.keyboard.up("ArrowUp");

    await page.keyboard.down("ArrowUp");
    await expectLast({ speed: topSpeed });
    await runtime.emergencyStop();
    await expectText(region("Drive"), "Driving is off");
    await banner("Stopped").waitFor();
    await runtime.clearEmergencyStop();
    await gone(banner("Stopped"));
    calls.length = 0;
    await driving.click();
    // The key is still down, and repeats.
    await page.keyboard.down("ArrowUp");
    await page.keyboard.down("d");
    await expect.poll(() => calls.length).toBeGreaterThan(0);
    expect(calls[0].speed).toBe(0);
    await page.getByRole("link", { name: "Events" }).click();
    await expectLast(HALT);
  });

  it("is refused while another holds a wheel, and drives under the page's own lease", async () => {
    const { page, link, button, region, driving, calls, topSpeed, expectLast, runtime } =
      await withRover();
    const { token } = runtime.leases.acquire("rover/left_motor", {
      holder: "ann",
      durationMs: 60_000,
    });
    await driving.click();
    await page.keyboard.down("w");
    await expectText(region("Drive"), /Driving is off.*LEASE_HELD/s);
    await page.keyboard.up("w");
    expect(calls).toEqual([]);

    runtime.leases.release(token);
    await link("Devices").click();
    await link(/^right_motor/).click();
    await button("Take a lease").click();
    await expectText(page.getByRole("main"), "Leased to this page");
    await link("Robot").click();
    await driving.click();
    await page.keyboard.down("w");
    await expectLast({ speed: topSpeed / 2 });
  });

  it("leaves the robot standing when the page is gone", async () => {
    const { page, driving, runtime } = await withRover();
    const isDriving = () => runtime.state.signal("rover/body", "driving").value;
    await driving.click();
    await page.keyboard.down("w");
    await expect.poll(isDriving).toBe(true);
    await page.route("**/v0/call", () => undefined);
    await expect.poll(isDriving).toBe(false);
  });

  it("follows a gamepad's stick only while a shoulder button is held", async () => {
    const { page, driving, calls, topSpeed, expectLast } = await withRover();
    // No browser can be given a gamepad by a test, so this stands in for the browser's report of one.
    const hold = (axes: number[], pressed: boolean) =>
      page.evaluate(
        ([axes, pressed]) =>
          new Promise((wasRead) => {
            const buttons = Array.from({ length: 17 }, (_, at) => ({
              pressed: pressed && at === 5,
            }));
            navigator.getGamepads = () => (
              wasRead(),
              [null, { mapping: "standard", axes, buttons }]
            );
          }),
        [axes, pressed],
      );
    await driving.click();
    await hold([0, 1], false);
    await hold([0.1, -1], true);
    await expectLast({ speed: topSpeed / 2, turn: 0 });
    await hold([0.1, -1], false);
    await expectLast(HALT);
    expect(calls.filter(({ speed }) => speed < 0)).toEqual([]);
  });
});
