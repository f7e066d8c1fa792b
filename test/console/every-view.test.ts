// Each view of a machine that has everything. With BOWLER_SCREENSHOTS, pictures go to that folder.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, it } from "vitest";
import { serve } from "../http/served.js";
import { eye, FFMPEG } from "../instruments/cameras.js";
import { FOREVER, PATIENT, script } from "../scripts/support.js";
import { outcome } from "../support/machine.js";
import { describeWith } from "../support/needs.js";
import { describeInBrowser, expectText, openConsole } from "./browser.js";
import { ARM, CONVERTER, ROVER, SIM, withTarget } from "./machines.js";

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");
const SIZES = {
  phone: [390, 720],
  landscape: [720, 390],
  tablet: [768, 1024],
  laptop: [1000, 700],
  desktop: [1440, 860],
};
/** What each view shows once it has loaded. */
const VIEWS = {
  robot: ".joint [data-quality=OK]",
  devices: ".values [data-quality=OK]",
  cameras: ".picture canvas[width]",
  tuning: ".parameter [data-quality=OK]",
  regulators: ".values [data-quality=OK]",
  calibration: ".values [data-quality=OK]",
  automation: ".node",
  scripts: "pre",
  events: ".log li",
  plots: "canvas",
  alarms: ".card",
  runs: ".log li",
  providers: ".facts",
};

async function wholeMachine() {
  const input = "sim/tempctl0/tc1_temp";
  const output = { device_handle: "sim/motorctl0", function_name: "set_motor_duty", arg: "duty" };
  const { url, runtime } = await serve({
    runtime: { name: "everything" },
    polling: { interval_ms: 500 },
    providers: [
      ARM,
      ROVER,
      SIM,
      CONVERTER,
      eye({ input: "test", width: 320, height: 240, fps: 2 }),
    ],
    automation: withTarget(),
    history: {},
    derived: [
      {
        id: "ph",
        from: input,
        calibration: [
          [20, 4],
          [30, 7],
        ],
        unit: "pH",
      },
    ],
    regulators: [
      { id: "fan", input, output: { ...output, args: { motor_index: 1 } }, pid: { kp: 1 } },
    ],
    alarms: [{ id: "too_hot", signal: input, above: 10 }],
  });
  await runtime.setMode("MANUAL");
  await runtime.runs.close((await runtime.runs.open({ label: "first batch" })).id);
  await runtime.runs.open();
  void outcome(
    runtime.runScript(script(`variable("laps", 14); ${FOREVER}`), { ...PATIENT, name: "count" }),
  );
  await outcome(
    runtime.runScript(script('throw new Error("jammed");'), { ...PATIENT, name: "feed" }),
  );
  return { url, runtime };
}

/** Opens each view in turn, and then the second robot. */
async function* eachView(page) {
  for (const [view, loaded] of Object.entries(VIEWS)) {
    await page.evaluate((hash) => (location.hash = hash), `view=${view}&device=sim/tempctl0`);
    await page.locator(`[data-view=${view}] main ${loaded}`).first().waitFor();
    yield view;
  }
  await page.evaluate(() => (location.hash = "view=robot"));
  await page.getByRole("combobox", { name: "Robot" }).click();
  await page.getByRole("option", { name: "rover" }).click();
  await page.locator(".drive [data-quality=OK]").first().waitFor();
  yield "rover";
  await page.getByRole("combobox", { name: "Robot" }).click();
  await page.getByRole("option", { name: "arm" }).click();
}

/** Runs in the page. */
function faultsOfLayout() {
  const faults = [];
  const nameOf = (one) => one.ariaLabel ?? one.textContent;
  const boxes = (selector) =>
    [...document.querySelectorAll(selector)]
      .filter((one) => one.checkVisibility())
      .map((one) => [nameOf(one), one.getBoundingClientRect()]);
  for (const [name, { left, right }] of boxes(
    ".tabs a, .popup, :is(.top, main, .banners) :is(button, input, .card)",
  ))
    if (left < 0 || right > innerWidth) faults.push(`${name} is off the screen`);
  for (const [, { height }] of boxes(".chart"))
    if (height < 80) faults.push(`a plot is ${height} px high`);
  for (const [, { width }] of boxes(".joint .slider"))
    if (width < 250) faults.push(`a slider is ${width} px long`);
  const ofHeader = boxes(".top :is(button, .badge):not(.popup *)");
  for (const [name, a] of ofHeader)
    for (const [other, b] of ofHeader) {
      const overlap = Math.min(
        Math.min(a.right, b.right) - Math.max(a.left, b.left),
        Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top),
      );
      if (name < other && overlap > 2) faults.push(`${name} covers ${other}`);
    }
  for (const one of document.querySelectorAll("html, .workspace, main, .tabs"))
    if (one.scrollWidth > one.clientWidth)
      faults.push(`${one.className || one.tagName} scrolls sideways`);
  return faults;
}

describeWith([FFMPEG], "a machine with everything", () => {
  describeInBrowser("in the console", () => {
    it(
      "has no serious finding of axe-core in any view, in either theme",
      { timeout: 300_000 },
      async () => {
        const { url, runtime } = await wholeMachine();
        const { page, button, banner } = await openConsole(url, {
          viewport: { width: 1100, height: 700 },
        });
        await runtime.emergencyStop();
        await banner("Stopped").waitFor();
        await page.evaluate(AXE);
        const findings = [];
        for (const theme of ["light", "dark"]) {
          if (theme === "dark") await button("Use the dark theme").click();
          for await (const view of eachView(page)) {
            // A theme changes nothing but colours, and these are the default rules on colour.
            const rules =
              theme === "dark" ? { runOnly: ["color-contrast", "link-in-text-block"] } : {};
            const { violations } = await page.evaluate(
              (options) => window.axe.run({ resultTypes: ["violations"], ...options }),
              rules,
            );
            for (const { id, impact, nodes } of violations)
              if (/serious|critical/.test(impact))
                findings.push(`${theme} ${view}: ${id} ${nodes[0].html}`);
          }
        }
        expect(findings).toEqual([]);
      },
    );

    it("fits every view on a phone, a tablet and a desktop", { timeout: 300_000 }, async () => {
      const { url, runtime } = await wholeMachine();
      const { BOWLER_SCREENSHOTS: folder } = process.env;
      const faults = [];
      for (const [size, [width, height]] of Object.entries(SIZES)) {
        const options = { viewport: { width, height }, hasTouch: width < 1000 };
        const { page, button } = await openConsole(url, options);
        const look = async (name: string) => {
          if (folder && /^(robot|rover|stopped)$/.test(name))
            await page.getByRole("img", { name: /^3D view/ }).waitFor();
          if (folder) await page.screenshot({ path: join(folder, `${size}-${name}.png`) });
          faults.push(
            ...(await page.evaluate(faultsOfLayout)).map((fault) => `${size} ${name}: ${fault}`),
          );
        };
        const slider = await page.getByRole("slider").first().boundingBox();
        if (slider.y + slider.height > height && size !== "phone")
          faults.push(`${size}: no slider is in sight`);
        for await (const view of eachView(page)) await look(view);
        const place = await button("MANUAL").boundingBox();
        await runtime.emergencyStop({ reason: "a test" });
        await expectText(page.getByRole("group", { name: "Mode" }), "FAULT");
        await button("AUTO").click();
        await expectText(page.getByRole("group", { name: "Mode" }), /FAULT.*INVALID_TRANSITION/);
        await look("stopped");
        expect(await button("MANUAL").boundingBox(), size).toEqual(place);
        await runtime.clearEmergencyStop();
        await runtime.setMode("MANUAL");
        await page.close();
      }
      expect(faults).toEqual([]);
    });
  });
});
