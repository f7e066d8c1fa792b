import { type Browser, chromium, type Locator } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { describeWith, program } from "../support/needs.js";

const SHELL = program("chromium-headless-shell", "chromium-headless-shell");
const BROWSER = program("chromium", "chromium");
/** The shell is the same engine with no window around it, and takes less processor time. */
const CHROMIUM = BROWSER.met && !SHELL.met ? BROWSER : SHELL;
/** This list replaces Playwright's own, so it repeats what matters of that. */
const UNWANTED_FEATURES = [
  // Each window would load two pages for its address bar, which costs more than the console does.
  "WebUIOmniboxPopup",
  "WebUIOmniboxAimPopup",
  "SpareRendererForSitePerProcess",
  // These reach beyond loopback.
  "AimEnabled",
  "LensOverlay",
  "MediaRouter",
  "NetworkTimeServiceQuerying",
  "OptimizationHints",
  "PreconnectToSearch",
  // These get in the way of a program that drives the browser.
  "AvoidUnnecessaryBeforeUnloadCheckSync",
  "DestroyProfileOnBrowserClose",
  "HttpsFirstBalancedModeAutoEnable",
  "HttpsUpgrades",
  "PaintHolding",
];
const FLAGS = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  // WebGL without a graphics card.
  "--enable-unsafe-swiftshader",
  `--disable-features=${UNWANTED_FEATURES.join()}`,
];

let browser: Browser;

export function describeInBrowser(name: string, body: () => void) {
  describeWith([CHROMIUM], name, () => {
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath: CHROMIUM.path, args: FLAGS });
    });
    afterAll(() => browser.close());
    body();
  });
}

/** A page that fails the test if it throws, breaks its policy or asks another server for anything. */
export async function openConsole(url: string, options = {}) {
  const context = await browser.newContext({
    viewport: { width: 1300, height: 700 },
    // Scrolling plots cost a lot with no graphics card. The tests of plots ask for them.
    reducedMotion: "reduce",
    ...options,
  });
  context.setDefaultTimeout(30_000);
  const page = await context.newPage();
  const faults: string[] = [];
  const requests: URL[] = [];
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("console", (message) => {
    if (/Content Security|Trusted|THREE\./.test(message.text())) faults.push(message.text());
  });
  page.on("request", (request) => requests.push(new URL(request.url())));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
    expect(requests.filter(({ origin }) => origin !== new URL(url).origin)).toEqual([]);
  });
  await page.goto(url);
  const named = (role: string) => (name: string | RegExp) =>
    page.getByRole(role, { name, exact: true });
  return {
    page,
    requests,
    button: named("button"),
    link: named("link"),
    form: named("form"),
    region: named("region"),
    banner: named("alert"),
    row: named("listitem"),
  };
}

/** Waits until the text of what `locator` finds matches. */
export function expectText(locator: Locator, pattern: RegExp | string) {
  const text = async () => (await locator.allInnerTexts()).join(" ").replaceAll(/\s+/g, " ");
  return expect.poll(text, { interval: 50 }).toMatch(pattern);
}

export const gone = (locator: Locator) => locator.waitFor({ state: "detached" });
