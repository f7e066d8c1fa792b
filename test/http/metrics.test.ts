import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { SOURCES } from "../recording/support.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { describeWith, program } from "../support/needs.js";
import { send, serve } from "./served.js";

const promtool = program("promtool", "prometheus");
const dashboard = JSON.parse(
  readFileSync(join(repoRoot, "dist/assets/grafana/machine.json"), "utf8"),
);
const queries = [
  ...dashboard.panels.flatMap(({ targets }) => targets.map(({ expr }) => expr)),
  ...dashboard.templating.list.flatMap(
    ({ query }) => /^label_values\((.*), \w+\)$/.exec(query)?.[1] ?? [],
  ),
];

/** A machine with something to say in every metric. */
async function busyMachine(config = {}) {
  const { runtime, url } = await serve({
    runtime: { name: 'l"a\\b\né' },
    providers: [SOURCES],
    history: {},
    alarms: [{ id: "high", signal: "p/d/double", above: 5 }],
    ...config,
  });
  await runtime.call("p/d", "put", {
    double: 7.5,
    uint64: 2n ** 64n - 1n,
    bool: true,
    string: "x",
  });
  await runtime.runs.open();
  return { runtime, url, scrape: async () => (await send(`${url}/metrics`)).text };
}

it("/metrics has the signals that are good, and the health of the machine", async () => {
  const { runtime, url, scrape } = await busyMachine();
  await runtime.emergencyStop();
  const { text, headers } = await send(`${url}/metrics`);
  expect(headers["content-type"]).toBe("text/plain; version=0.0.4; charset=utf-8");
  const d = 'provider="p",device="d"';
  expect(text.split("\n")).toEqual(
    expect.arrayContaining([
      `bowler_signal_value{${d},signal="double",unit="u"} 7.5`,
      `bowler_signal_value{${d},signal="bool",unit="u"} 1`,
      `bowler_signal_value{${d},signal="uint64",unit="u"} 18446744073709551615`,
      `bowler_signal_ok{${d},signal="string"} 1`,
      `bowler_signal_ok{${d},signal="int64"} 0`,
      `bowler_signal_ok{${d},signal="ratio"} 0`,
      'bowler_mode{mode="MANUAL"} 1',
      "bowler_stop_latched 1",
      'bowler_provider_up{provider="p"} 1',
      'bowler_alarm_active{alarm="high"} 1',
      'bowler_alarm_unacknowledged{alarm="high"} 1',
      'bowler_recording_dropped_samples_total{store="history"} 0',
      "bowler_run_data_whole 1",
    ]),
  );
  expect(text).not.toMatch(/signal_value.*"(string|int64|ratio)"/);

  process.kill(runtime.providers()[0].pid, "SIGKILL");
  await expect.poll(scrape).toContain('bowler_provider_up{provider="p"} 0');
  expect(await scrape()).toContain(`bowler_signal_ok{${d},signal="double"} 0`);
  expect(await scrape()).not.toMatch(/^bowler_signal_value/m);
});

it("/metrics needs the token, as other reads do", async () => {
  const { url } = await serve({
    http: { auth_enabled: true, auth_token: "secret", auth_exempt_loopback: false },
  });
  const statusWith = async (headers) => (await send(`${url}/metrics`, { headers })).status;
  expect([await statusWith({}), await statusWith({ authorization: "Bearer secret" })]).toEqual([
    401, 200,
  ]);
});

it("/metrics of 1,000 devices is sent in slices", async () => {
  const args = [join(repoRoot, "test/console/crowd-provider.mjs"), "1000"];
  const providers = [{ id: "c", command: process.execPath, args }];
  const { url } = await serve({ providers, polling: { interval_ms: 60_000 } });
  const { text, headers } = await send(`${url}/metrics`);
  expect(text.match(/^bowler_device_up.*sensor/gm)).toHaveLength(1000);
  expect(headers["transfer-encoding"]).toBe("chunked");
});

it("each metric and label that the Grafana dashboard names exists", async () => {
  const text = await (await busyMachine()).scrape();
  const selectors = queries.flatMap((query) => [...query.matchAll(/(bowler_\w+)(?:\{(.*?)\})?/g)]);
  expect(selectors.length).toBeGreaterThan(10);
  for (const [, name, labels = ""] of selectors) {
    const [line] = new RegExp(`^${name}[{ ].*`, "m").exec(text) ?? [];
    expect(line, name).toBeDefined();
    // Prometheus adds this one.
    for (const [, label] of labels.matchAll(/(\w+)=/g))
      if (label !== "instance") expect(line).toContain(`${label}="`);
  }
});

describeWith([promtool], "promtool", () => {
  const check = (args: string[], input = "") =>
    spawnSync("promtool", ["check", ...args], { input, encoding: "utf8" });

  it("finds no fault in /metrics", async () => {
    const text = await (await busyMachine()).scrape();
    expect(check(["metrics"], text)).toMatchObject({ status: 0, stdout: "", stderr: "" });
  });

  it("takes every query of the dashboard", () => {
    const rules = queries.map((expr, number) => ({ record: `query:${number}`, expr }));
    const folder = tempFolder({
      "rules.json": JSON.stringify({ groups: [{ name: "dashboard", rules }] }),
    });
    const { status, stdout } = check(["rules", join(folder, "rules.json")]);
    expect([status, stdout]).toEqual([0, expect.stringContaining(`${queries.length} rules found`)]);
  });
});
