import { join } from "node:path";
import { replayRecording } from "bowler-sdk";
import { serveDisplay, serveHttp, serveKernel } from "bowler-sdk/server";
import { build } from "esbuild";
import { expect, it, onTestFinished } from "vitest";
import { serve } from "../http/served.js";
import { connect } from "../kernel/support.js";
import { FOREVER, PATIENT, script } from "../scripts/support.js";
import { fakeProvider } from "../support/fake.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { describeInBrowser, expectText, gone, openConsole } from "./browser.js";

const MARKUP = "<img src=x onerror=alert(1)>";

function crowd(size: number) {
  const args = [join(import.meta.dirname, "crowd-provider.mjs"), String(size)];
  return {
    providers: [{ id: "c", command: process.execPath, args }],
    polling: { interval_ms: 500 },
  };
}

const pixelsOf = (canvas) => () =>
  canvas.evaluate((own) => [
    ...own.getContext("2d").getImageData(0, 0, Math.min(2, own.width), 1).data,
  ]);

describeInBrowser("watching in the console", () => {
  it("shows a device's text as text and its image as an image", async () => {
    const { page, form, row } = await openConsole((await serve(crowd(0))).url);
    await expectText(row(MARKUP), `${MARKUP} ${MARKUP} ${MARKUP}`);
    await form("shout").getByRole("button").click();
    await expectText(form("shout").getByRole("alert"), MARKUP);
    expect(await page.locator("img[src=x]").count()).toBe(0);
    await expect.poll(pixelsOf(row("frame").getByRole("img"))).toEqual([255, 0, 0, 255]);
  });

  it("makes and reads only what is in view of 1,000 devices, finds any, and keeps its pins", async () => {
    const { page, link, button, region, requests } = await openConsole(
      (await serve(crowd(1000))).url,
    );
    const list = page.getByRole("list", { name: "Devices by provider" });
    await expectText(list, /sensor3 level 3\.\d\d V/);
    await list.evaluate((own) => own.parentElement.scrollTo(0, 1e6));
    await expectText(list, /sensor999 level 999\.\d\d V/);
    expect(await list.getByRole("listitem").count()).toBeLessThan(30);

    await page.getByRole("searchbox").fill("LEVEL or777");
    await expectText(list, /^c running sensor777 level 777\.\d\d V$/);
    await link(/^sensor777/).click();
    await expectText(page.getByRole("main"), "c/sensor777");
    await button("Pin level").click();
    const plot = region("c/sensor777 level");
    await expectText(plot, /level 777\.\d\d V/);
    const isLineDrawn = (own) =>
      own
        .getContext("2d")
        .getImageData(0, 0, own.width, own.height)
        .data.some((blue, at, all) => at % 4 === 2 && blue > 200 && all[at - 2] < 60);
    await expect.poll(() => plot.locator("canvas").evaluate(isLineDrawn)).toBe(true);
    await page.reload();
    await plot.getByRole("button", { name: "Unpin level" }).click();
    await gone(plot);

    const reads = requests.filter(({ pathname }) => pathname === "/v0/state");
    const sizes = reads.map(({ searchParams }) => searchParams.getAll("device_handle").length);
    expect([Math.min(...sizes) > 0, Math.max(...sizes) < 60]).toEqual([true, true]);
  });

  it("shows a script's numbers, images and frames, with no control when read-only", async () => {
    const fake = fakeProvider("p");
    const { url, runtime } = await serve({ providers: [fake.entry] }, { readOnly: true });
    const ended = new AbortController();
    onTestFinished(() => ended.abort());
    const file = script(`
      const frame = { $type: "transform", x: 0, y: 0, z: 0, qw: 1, qx: 0, qy: 0, qz: 0 };
      variable("error", 0.25);
      variable("eye", { $type: "image", format: "rgb8", width: 2, height: 1, data: Uint8Array.of(1, 2, 3, 4, 5, 6) });
      variable("table", { ...frame, x: 100, qw: 0, qz: 1 });
      variable("found", { cup: { ...frame, x: 30, z: 5, parent: "table", child: "cup" } });
      ${FOREVER}`);
    runtime.runScript(file, { ...PATIENT, name: "s", signal: ended.signal }).catch(() => undefined);

    const { page, region, link, row, requests } = await openConsole(url);
    await expectText(region("s error"), "error 0.250");
    await expect
      .poll(pixelsOf(region("s eye").getByRole("img")))
      .toEqual([1, 2, 3, 255, 4, 5, 6, 255]);
    await page.getByRole("img", { name: "cup at 70, 0, 5 mm" }).waitFor();
    await link("Scripts").click();
    await expectText(row("found.cup.x"), / 30$/);
    ended.abort();
    await expectText(row("error"), "ended 0.250");

    await link("Devices").click();
    await row("speed").waitFor();
    await page.keyboard.press("Escape");
    await expectText(page.getByRole("banner"), "Read-only");
    expect(await page.getByRole("button", { name: /emergency|record|call|lease/i }).count()).toBe(
      0,
    );
    expect(requests.map(({ pathname }) => pathname)).not.toContain("/v0/estop");
  });

  it.each(["no-preference", "reduce"])(
    "keeps drawing a plot, with motion set to %s",
    async (reducedMotion) => {
      const { url } = await serve({ providers: [{ id: "sim", builtin: "sim" }] });
      const { page } = await openConsole(url, { reducedMotion });
      const canvas = page.locator(".chart canvas").first();
      const pictures = new Set();
      const look = async () => pictures.add(await canvas.evaluate((one) => one.toDataURL())).size;
      await expect.poll(look, { interval: 100 }).toBeGreaterThan(4);
    },
  );

  it("says so when the machine is a recording", async () => {
    const record = join(tempFolder(), "run.mcap");
    const { runtime } = await serve({ providers: [fakeProvider("p").entry] }, { record });
    await runtime.stop();
    const replay = await replayRecording(record);
    onTestFinished(() => replay.runtime.stop());
    const { banner } = await openConsole((await serveHttp(replay.runtime, { port: 0 })).url);
    await expectText(banner("This is a recording"), "The values of p are played back");
  });

  it("is a display's page too, which turns stale when the push ends", async () => {
    const { runtime } = await serve(crowd(1));
    const kernel = await connect((await serveKernel(runtime, { port: 0 })).address);
    const display = await serveDisplay({ port: 0, httpPort: 0 });
    onTestFinished(() => display.runtime.stop());
    const { page, region, row, banner } = await openConsole(display.url);
    await expectText(page.getByRole("banner"), "Read-only");

    await kernel.call("DisplaySettings.SetAddress", { address: display.address });
    await expectText(region("c/sensor0 level"), /^c\/sensor0 level \d\.\d+/);
    await expect.poll(pixelsOf(row("frame").getByRole("img"))).toEqual([255, 0, 0, 255]);
    expect(await banner("This is a recording").count()).toBe(0);
    await kernel.call("DisplaySettings.SetAddress", { address: "" });
    await expectText(region("c/sensor0 level"), "stale");
  });

  it("fits a tablet, and follows the system's theme until told otherwise", async () => {
    const tablet = { viewport: { width: 768, height: 1024 }, hasTouch: true, colorScheme: "dark" };
    const { url, runtime } = await serve(crowd(3));
    const { page, button, form, banner } = await openConsole(url, tablet);
    await form("shout").waitFor();
    const look = () =>
      page.evaluate(() => [
        getComputedStyle(document.body).colorScheme,
        document.body.scrollWidth,
        document.body.scrollHeight,
      ]);
    expect(await look()).toEqual(["dark", 768, 1024]);
    await button("Use the light theme").tap();
    await page.reload();
    expect(await look()).toEqual(["light", 768, 1024]);
    await button(/^Emergency stop/).tap();
    await banner("Stopped").waitFor();
    expect(runtime.safety().latch).toBeDefined();
  });

  it("loads in less than 100 kB", async () => {
    const { url } = await serve(crowd(1));
    const { page, form } = await openConsole(url);
    await form("shout").waitFor();
    const sizes = await page.evaluate(() =>
      performance
        .getEntries()
        .filter(({ name, encodedBodySize }) => encodedBodySize && !name.includes("/v0/"))
        .map(({ encodedBodySize }) => encodedBodySize),
    );
    expect(sizes.length).toBeGreaterThanOrEqual(3);
    expect(sizes.reduce((sum, bytes) => sum + bytes)).toBeLessThan(100_000);
  });

  it("runs the client, as it is published, in a page", async () => {
    const { url } = await serve(crowd(1));
    const { page } = await openConsole(url);
    const entryPoints = [join(repoRoot, "dist/client.js")];
    const { outputFiles } = await build({
      entryPoints,
      bundle: true,
      minify: true,
      write: false,
      globalName: "sdk",
    });
    // Any library of the server's would add more than this leaves room for.
    expect(outputFiles[0].text.length).toBeLessThan(27_500);
    const reading = await page.evaluate(
      `${outputFiles[0].text} new sdk.ApiClient({ url: location.origin }).signal("c/sensor0", "level")`,
    );
    expect(reading).toMatchObject({ quality: "OK", value: { type: "double" } });
  });
});
