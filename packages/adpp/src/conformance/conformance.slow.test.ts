import { describe, expect, it } from "vitest";
import { ConformanceRun } from "./conformance-run.js";
import { flawedProvider, type Flaw, type Loose } from "./testing/flawed-provider.js";
import type { ConformanceOptions } from "./types.js";

async function examine(flaw: Flaw, options: ConformanceOptions = { actuate: true }) {
  const { launch, received, outputs } = flawedProvider(flaw);
  const report = await new ConformanceRun(launch, { timeoutMs: 1500, ...options }).run();
  const named = (wanted: string) =>
    report.results.filter(({ outcome }) => outcome === wanted).map(({ rule }) => rule);
  return { report, received, outputs, failed: named("fail"), skipped: named("skip") };
}

const OK = { code: "OK", message: "", details: {} };
const recode = (
  operation: string,
  from: string,
  to: string,
  when: (body: Loose) => unknown = () => true,
): Flaw => ({
  answer(response, request) {
    const matches = request.operation === operation && response.status.code === from;
    if (matches && when(request.body)) response.status = { ...OK, code: to };
  },
});
const edit = (operation: string, change: (body: Loose, request: Loose) => unknown): Flaw => ({
  answer({ payload }, request) {
    if (payload?.operation === operation) change(payload.body, request.body);
  },
});
const eachValue = (change: (value: Loose) => unknown) =>
  edit("readSignals", ({ values }) => values.forEach(change));
const hasPercent = (test: (value: Loose) => boolean) => (call: Loose) => test(call.args?.percent);
/** It drives the lamp before it finds that it must refuse the call with `code`. */
const runsThenRefuses = (code: string): Flaw => ({
  answer({ status }, { body }, outputs) {
    if (status.code === code && body.args?.percent) outputs.push(body.args.percent.value);
  },
});
function renumberedEachRun(): Flaw {
  let runs = 0;
  return {
    ...edit("describeDevice", ({ functions }) => (functions[1].id += runs * 10)),
    request: ({ operation }) => operation === "hello" && runs++,
  };
}
function greetedByAnyHello(): Flaw {
  let isGreeted = false;
  return {
    ...recode("listDevices", "FAILED_PRECONDITION", "OK", () => isGreeted),
    request: ({ operation, body }) =>
      operation === "hello" && (isGreeted = body.protocolVersion !== "v1"),
  };
}
let listings = 0;

const FLAWS: [rule: string, flaw: Flaw][] = [
  ["session.start", edit("hello", (hello) => (hello.protocolVersion = "v2"))],
  ["stdio.frames-only", { banner: "Lamp driver 1.0\n" }],
  ["response.request-id", { answer: (response) => (response.id = BigInt(Number(response.id))) }],
  ["response.status", recode("getHealth", "OK", "UNSPECIFIED")],
  ["hello.metadata", edit("hello", ({ metadata }) => delete metadata.max_frame_bytes)],
  ["hello.level", edit("hello", ({ metadata }) => (metadata.conformance_level = "9"))],
  ["hello.version", recode("hello", "FAILED_PRECONDITION", "OK")],
  ["hello.first", recode("listDevices", "FAILED_PRECONDITION", "OK")],
  ["stdio.framing", { oneFramePerChunk: true }],
  ["stdio.garbage", { exitOnGarbage: "SIGSEGV" }],
  ["stdio.oversize", { exitOnGarbage: 1 }],
  ["stdio.eof", { exitOnEnd: 1 }],
  [
    "inventory.stable",
    edit("describeDevice", ({ functions }) => (functions[0].name += listings++)),
  ],
  ["inventory.complete", edit("describeDevice", ({ functions }) => (functions[1].name = "dim"))],
  [
    "device.unknown",
    recode("readSignals", "NOT_FOUND", "INTERNAL", (read) => read.deviceId !== "lamp"),
  ],
  [
    "read.defaults",
    edit("readSignals", (body, read) => read.signalIds?.length || (body.values = [])),
  ],
  ["read.declared", eachValue((value) => (value.value = { type: "string", value: "1" }))],
  [
    "read.unknown-signal",
    recode("readSignals", "NOT_FOUND", "OK", (read) => read.signalIds?.length > 1),
  ],
  ["read.min-timestamp", recode("readSignals", "OK", "UNAVAILABLE", (read) => read.minTimestamp)],
  ["read.stale", eachValue((value) => (value.timestamp -= 600_000))],
  ["read.stamped", eachValue((value) => (value.timestamp = undefined))],
  ["health", edit("getHealth", ({ devices }) => (devices[0].deviceId = "ghost"))],
  ["safe-state", { emptySafeState: true }],
  [
    "call.unknown-function",
    recode("call", "NOT_FOUND", "UNIMPLEMENTED", (call) => call.deviceId === "lamp"),
  ],
  ["call.id-wins", { request: ({ body }) => body.functionName && (body.functionId = 0) }],
  [
    "call.required",
    recode(
      "call",
      "INVALID_ARGUMENT",
      "OK",
      hasPercent((value) => !value),
    ),
  ],
  [
    "call.types",
    recode(
      "call",
      "INVALID_ARGUMENT",
      "OK",
      hasPercent((value) => value?.type === "string"),
    ),
  ],
  [
    "call.bounds",
    recode(
      "call",
      "OUT_OF_RANGE",
      "OK",
      hasPercent((value) => value.value < 0),
    ),
  ],
  ["call.out-of-range", recode("call", "OUT_OF_RANGE", "INVALID_ARGUMENT")],
  [
    "call.not-finite",
    recode(
      "call",
      "INVALID_ARGUMENT",
      "OK",
      hasPercent((value) => Number.isNaN(value?.value)),
    ),
  ],
  ["call.results", edit("call", (call) => (call.results = {}))],
  ["call.deadline", { request: ({ body }) => delete body.deadline }],
  [
    "call.overrun",
    { request: ({ body }) => body.deadline > Date.now() - 30_000 && delete body.deadline },
  ],
  ["call.invalid-no-effect", runsThenRefuses("OUT_OF_RANGE")],
  ["call.late-no-effect", runsThenRefuses("DEADLINE_EXCEEDED")],
  [
    "request.unknown-field",
    { chokesOn: (message) => Buffer.from(message).includes("9a06", "hex") },
  ],
  ["stdio.largest", { chokesOn: ({ length }) => length >= 2 ** 20 }],
  ["stdio.empty", { chokesOn: ({ length }) => length === 0 }],
  ["inventory.restart", renumberedEachRun()],
  ["hello.refused", greetedByAnyHello()],
  [
    "response.payload",
    { answer: (response, { operation }) => operation === "call" && delete response.payload },
  ],
];

describe.concurrent("the conformance kit", () => {
  it("passes a sound provider on every rule, has a flaw below for each, and leaves it safe", async () => {
    const { report, failed, skipped, outputs } = await examine(
      {},
      { actuate: true, timeoutMs: 20_000 },
    );
    expect({ failed, skipped, level: report.level }).toEqual({ failed: [], skipped: [], level: 2 });
    expect(report.results.map(({ rule }) => rule).sort()).toEqual(
      FLAWS.map(([rule]) => rule).sort(),
    );
    expect(Math.max(...outputs)).toBe(10);
    expect(outputs.at(-1)).toBe(0);
  });

  it.each(FLAWS)("names %s when that is broken", async (rule, flaw) => {
    const { report, failed } = await examine(flaw);
    expect(failed).toContain(rule);
    expect(report.passed).toBe(false);
  });

  it("names a refusal that carries a payload", async () => {
    const { failed } = await examine(recode("call", "OK", "UNAVAILABLE"), {});
    expect(failed).toContain("response.payload");
  });

  it("does not blame a refusal for an output that moved only once", async () => {
    const { answer } = runsThenRefuses("OUT_OF_RANGE");
    const once: Flaw = { answer: (...seen) => seen[2].includes(-0.001) || answer!(...seen) };
    const { failed, outputs } = await examine(once, { actuate: true, timeoutMs: 20_000 });
    expect([failed, outputs.includes(-0.001)]).toEqual([[], true]);
  });

  it("sends nothing to an actuating function unless allowed, and says what that left out", async () => {
    const { received, skipped, report } = await examine({}, { timeoutMs: 20_000 });
    const calls = received.filter(({ operation }) => operation === "call").map(({ body }) => body);
    const named = calls.flatMap(({ functionId, functionName }) => [functionId, functionName]);
    expect(new Set(named.filter((id) => id && id !== 0x7fff_fff0 && !/no_such/.test(id)))).toEqual(
      new Set([2, "measure"]),
    );
    expect(skipped).toEqual(
      expect.arrayContaining([
        "safe-state",
        "call.bounds",
        "call.invalid-no-effect",
        "call.late-no-effect",
      ]),
    );
    expect(report.passed).toBe(true);
  });

  it("makes safe what it has driven when it is cut short", async () => {
    const abort = new AbortController();
    const { launch, outputs } = flawedProvider({
      // It runs a call that it should refuse, which leaves the lamp on.
      request({ body }) {
        if (body.functionName !== "dim") return;
        body.functionId = 0;
        abort.abort();
      },
    });
    const running = new ConformanceRun(launch, { actuate: true, signal: abort.signal }).run();
    await expect(running).rejects.toMatchObject({ code: "CANCELLED" });
    expect(outputs.slice(-2)).toEqual([10, 0]);
  });

  it("holds a provider to level 1 when asked, and skips what is waived", async () => {
    const flaw = { ...recode("call", "OUT_OF_RANGE", "INVALID_ARGUMENT"), exitOnEnd: 1 };
    const options = { level: 1, actuate: true, waive: ["stdio.eof"], timeoutMs: 20_000 } as const;
    expect(await examine(flaw, options)).toMatchObject({ failed: [], skipped: ["stdio.eof"] });
    await expect(examine({}, { waive: ["eof"] })).rejects.toThrow(/no rule "eof"/);
    await expect(examine({}, { devices: ["lump"] })).rejects.toThrow(/no device "lump", only lamp/);
  });
});
