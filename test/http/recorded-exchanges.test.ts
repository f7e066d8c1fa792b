// Replays what anolis-runtime was asked, against our simulated provider, and compares the answers.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { tempFolder } from "../support/files.js";
import { describeWith, samplePath, samples } from "../support/needs.js";
import { serve } from "./served.js";

/** Where we answer with another status on purpose. docs/guide/anolis.md gives the reasons. */
const OUR_STATUS = {
  "function_name instead of function_id": 200,
  "untyped argument": 200,
  "function_id 2^32+2": 400,
  "function_id 2.7": 400,
  "fraction for int64": 400,
  "call as text/plain with Origin": 415,
  "call that times out": 504,
  // The provider's answer, which later versions of Anolis's simulator give too.
  "call to an unavailable device": 404,
};
const NOT_COMPARED = [
  // One slow call does not end a provider, so what followed from its death does not apply.
  "health after a timed-out call",
  "call after a timed-out call",
  // The console is there.
  "root",
];

/** Clocks, counters and free text: only their kind must agree. */
const VARYING =
  /_ms$|^uptime_seconds$|^total_ticks$|^ticks_since_progress$|^(message|label|description|display_name|double)$/;
const LIST_KEYS = ["signal_id", "function_id", "device_id", "provider_id", "name"];

/** Each place where `ours` lacks or contradicts what was recorded. It may hold more. */
function differences(recorded, ours, path: string[], ignored: RegExp): string[] {
  const [key, here] = [path.at(-1) ?? "", path.join(".")];
  if (ignored.test(here)) return [];
  if (Array.isArray(recorded) && Array.isArray(ours)) {
    if (recorded.length === 0 && ours.length > 0) return [`${here}: not empty`];
    return recorded.flatMap((item, index) => {
      const id = LIST_KEYS.find((name) => item?.[name] !== undefined);
      const match = id ? ours.find((other) => other[id] === item[id]) : ours[index];
      return differences(item, match, [...path, id ? item[id] : index], ignored);
    });
  }
  if (recorded && ours && typeof recorded === "object") {
    return Object.entries(recorded).flatMap(([name, part]) =>
      differences(part, ours[name], [...path, name], ignored),
    );
  }
  const agrees = VARYING.test(key) ? typeof recorded === typeof ours : recorded === ours;
  return agrees ? [] : [`${here}: ${JSON.stringify(recorded)} became ${JSON.stringify(ours)}`];
}

function ignoredIn({ note }): RegExp {
  // Descriptions are the provider's own, and ours declares the bounds that it checks.
  const always =
    /\.(description|unit)$|(relay\d_state|gpio_input_\d|control_mode)\.value\.(bool|string)$/
      .source;
  // The readings of a provider that is down are not OK here, and we did see it before it went.
  const whenDown = note.startsWith("provider down")
    ? /|values\.\w+\.quality$|last_seen_ago_ms$/.source
    : "";
  return new RegExp(always + whenDown);
}

function configFor(setup: string, exchanges) {
  const http = { cors_allowed_origins: "*" };
  const sim = { id: "sim0", builtin: "sim", timeout_ms: 1000, poll_interval_ms: 50 };
  if (setup === "no-automation")
    return { polling: {}, http, providers: [{ ...sim, restart_policy: { enabled: false } }] };
  const first = (path: string) =>
    JSON.parse(exchanges.find((exchange) => exchange.path === path).response_body);
  const folder = tempFolder({ "sample.xml": first("/v0/automation/tree").tree });
  return {
    polling: {},
    http,
    providers: [
      { ...sim, restart_policy: { backoff_ms: [2000, 2000, 2000], success_reset_ms: 600_000 } },
    ],
    automation: {
      enabled: true,
      behavior_tree: join(folder, "sample.xml"),
      parameters: first("/v0/parameters").parameters.map(({ value, ...rest }) => ({
        ...rest,
        default: value,
      })),
    },
  };
}

describeWith([samples], "the exchanges recorded from anolis-runtime", () => {
  const all = readFileSync(samplePath("http/anolis-runtime.exchanges.jsonl"), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

  it.each(["automation", "no-automation"])("get the same answers: %s", async (setup) => {
    const exchanges = all.filter((exchange) => exchange.setup === setup);
    const { ask, listen, runtime } = await serve(configFor(setup, exchanges));
    const streams = new Map();
    for (const { path } of exchanges.filter(({ path }) => path.startsWith("/v0/events"))) {
      streams.set(path, await listen(Object.fromEntries(new URLSearchParams(path.split("?")[1]))));
    }

    async function compare(exchange): Promise<string[]> {
      const {
        note,
        method,
        path,
        request_headers,
        request_body,
        status,
        response_headers,
        response_body,
      } = exchange;
      if (streams.has(path)) return missingEvents(response_body, streams.get(path).events);
      const headers = { ...request_headers };
      for (const name of ["host", "content-length"]) delete headers[name];
      const reply = await ask(path, request_body ?? undefined, { method, headers });
      const expected = OUR_STATUS[note] ?? status;
      if (reply.status !== expected)
        return [`status ${reply.status}, not ${expected}: ${reply.text}`];
      if (expected !== status) return [];
      const kept = ["content-type", "access-control-allow-origin"].map((name) => [
        name,
        response_headers[name],
      ]);
      const recorded = {
        ...Object.fromEntries(kept),
        body: response_body && JSON.parse(response_body),
      };
      return differences(recorded, { ...reply.headers, body: reply.json }, [], ignoredIn(exchange));
    }

    let isKilled = false;
    for (const exchange of exchanges.filter(({ note }) => !NOT_COMPARED.includes(note))) {
      if (exchange.note.startsWith("provider down") && !isKilled) {
        isKilled = process.kill(runtime.providers()[0].pid, "SIGKILL");
      }
      const message = `${exchange.note}: ${exchange.method} ${exchange.path}`;
      // The recording waited between requests; a read is repeated until the machine has caught up.
      if (exchange.method === "GET")
        await expect.poll(() => compare(exchange), { message }).toEqual([]);
      else expect(await compare(exchange), message).toEqual([]);
    }
  });
});

/** The kinds of event, with their keys and subjects, that were recorded and have not come. */
function missingEvents(recorded: string, events): string[] {
  const missing = [...recorded.matchAll(/event: (\w+)\nid: \d+\ndata: (.*)\n\n/g)].filter(
    ([, name, json]) => {
      const data = JSON.parse(json);
      // Where Anolis says only that the tree failed, we go on to say where and why.
      const saysMore = (ours) =>
        name === "bt_error" && ours.data.error.startsWith(`${data.error}: `);
      const isAlike = (ours) =>
        ours.event === name &&
        differences(data, ours.data, [], saysMore(ours) ? /^(node|error)$/ : /^$a/).length === 0;
      return !events.some(isAlike);
    },
  );
  return missing.map(([text]) => text);
}
