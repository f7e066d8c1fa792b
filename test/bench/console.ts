import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { gzipSync } from "node:zlib";
import { startRuntime } from "bowler-sdk";
import { serveHttp } from "bowler-sdk/server";
import type * as Playwright from "playwright-core";
import { type Benchmark, type Figure, percentile } from "./benchmark.js";

const ASSETS = "dist/assets/console";

/** Runs in the page: scrolls the device list by 40 pixels in each of 600 frames, and times them. */
const SCROLL = `(async () => {
  const frame = () => new Promise(requestAnimationFrame);
  const times = [];
  for (let last = await frame(); times.length < 600; last += times.at(-1)) {
    document.querySelector(".devices .virtual").scrollTop += 40;
    times.push((await frame()) - last);
  }
  return times;
})()`;

function size(measure: string, files: RegExp): Figure {
  const sizes = readdirSync(ASSETS)
    .filter((name) => files.test(name))
    .map((name) => gzipSync(readFileSync(`${ASSETS}/${name}`)).length);
  return { measure, value: sizes.reduce((sum, bytes) => sum + bytes) / 1000, unit: "kB" };
}

/** 1,000 sensors change five times a second, and three are plotted. It needs Chromium. */
export const webConsole: Benchmark = {
  name: "console",
  onDemand: true,
  async run() {
    // Required, because Playwright does not survive bundling.
    const { chromium } = createRequire(import.meta.url)("playwright-core") as typeof Playwright;
    const executablePath = process.env.CHROMIUM ?? "/usr/bin/chromium";
    const browser = await chromium.launch({
      executablePath,
      args: ["--disable-quic", "--disable-background-networking"],
    });
    const crowd = {
      id: "c",
      command: process.execPath,
      args: ["test/console/crowd-provider.mjs", "1000"],
    };
    const runtime = await startRuntime({
      config: { providers: [crowd], polling: { interval_ms: 200 } },
    });
    const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
    await page.goto((await serveHttp(runtime, { port: 0 })).url);
    await page.locator(".device-row [data-quality=OK]").first().waitFor();
    const frames = await page.evaluate<number[]>(SCROLL);
    await browser.close();
    await runtime.stop();
    const measure = "Console frame while scrolling 1,000 live devices";
    return [
      size("Console, gzipped", /^(index|main|style|icon)\./),
      size("Console's 3D view, gzipped", /^stage-/),
      { measure: `${measure}, median`, value: percentile(frames, 0.5), unit: "ms" },
      { measure: `${measure}, p95`, value: percentile(frames, 0.95), unit: "ms" },
    ];
  },
};
