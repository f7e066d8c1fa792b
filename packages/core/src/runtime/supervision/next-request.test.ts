import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { nextRequest, stateOf } from "./next-request.js";

const NONE = { safe_function: 0, safe_sequence: 0, call: 0, query: 0, poll: 0 };
const ORDINARY = { call: 1, query: 1, poll: 1 };
const EVERY_KIND = { ...ORDINARY, safe_function: 1, safe_sequence: 1 };

const traffic = (waiting = {}, sent = {}, rest = {}) => ({
  link: "open",
  preempts: false,
  mayPipeline: false,
  window: 8,
  lastTurn: "poll",
  waiting: { ...NONE, ...waiting },
  sent: { ...NONE, ...sent },
  ...rest,
});

const [SILENT, FAST, PREEMPTS] = [{ link: "silent" }, { mayPipeline: true }, { preempts: true }];
const FAST_PREEMPTS = { ...FAST, ...PREEMPTS };

it.each([
  // state, waiting, sent, provider, next
  ["closed", EVERY_KIND, {}, { link: "closed" }, undefined],
  ["silent", EVERY_KIND, EVERY_KIND, SILENT, "safe_function"],
  ["silent", { ...ORDINARY, safe_sequence: 1 }, EVERY_KIND, SILENT, "safe_sequence"],
  ["silent", ORDINARY, {}, SILENT, undefined],
  ["making_safe", EVERY_KIND, {}, {}, "safe_function"],
  ["making_safe", EVERY_KIND, { call: 1 }, FAST, undefined],
  ["making_safe", EVERY_KIND, { safe_function: 1 }, FAST, undefined],
  ["making_safe", EVERY_KIND, { poll: 1 }, {}, undefined],
  ["making_safe", EVERY_KIND, { poll: 7 }, FAST, "safe_function"],
  ["making_safe", EVERY_KIND, EVERY_KIND, PREEMPTS, "safe_function"],
  ["making_safe", { safe_sequence: 1 }, { call: 1, safe_function: 1 }, PREEMPTS, "safe_sequence"],
  ["making_safe", { ...ORDINARY, safe_sequence: 1 }, { safe_sequence: 1 }, PREEMPTS, undefined],
  ["making_safe", ORDINARY, { safe_function: 1 }, FAST_PREEMPTS, "query"],
  ["one_at_a_time", ORDINARY, {}, {}, "call"],
  ["one_at_a_time", ORDINARY, {}, { lastTurn: "call" }, "query"],
  ["one_at_a_time", ORDINARY, {}, { lastTurn: "query" }, "poll"],
  ["one_at_a_time", { call: 1 }, {}, { lastTurn: "call" }, "call"],
  ["one_at_a_time", ORDINARY, { poll: 1 }, {}, undefined],
  ["one_at_a_time", ORDINARY, { call: 1 }, {}, undefined],
  ["pipelined", ORDINARY, { poll: 8 }, FAST, "call"],
  ["pipelined", ORDINARY, { call: 1, poll: 7 }, FAST, "query"],
  ["pipelined", ORDINARY, { call: 1, poll: 7, query: 1 }, FAST, undefined],
  ["pipelined", { poll: 1 }, { poll: 6 }, FAST, "poll"],
  ["pipelined", { poll: 1 }, { poll: 7 }, FAST, undefined],
])("%s: with %j waiting, %j sent and %j, next is %s", (state, waiting, sent, provider, next) => {
  const given = traffic(waiting, sent, provider);
  expect([stateOf(given), nextRequest(given)]).toEqual([state, next]);
});

describe("whatever the traffic", () => {
  const counts = fc.record(
    Object.fromEntries(Object.keys(NONE).map((kind) => [kind, fc.constantFrom(0, 0, 1, 2)])),
  );
  const anyTraffic = fc.record({
    link: fc.constantFrom("open", "open", "silent", "closed"),
    preempts: fc.boolean(),
    mayPipeline: fc.boolean(),
    window: fc.integer({ min: 2, max: 8 }),
    lastTurn: fc.constantFrom("call", "query", "poll"),
    waiting: counts,
    sent: counts,
  });
  const always = (check) => fc.assert(fc.property(anyTraffic, check), { numRuns: 3000 });

  it("only what waits is chosen", () => {
    always((given) => {
      const next = nextRequest(given);
      return next === undefined || given.waiting[next] > 0;
    });
  });

  it("a call never goes beside another, or while a safe call waits or runs", () => {
    always((given) => {
      const { waiting, sent } = given;
      const safe = [waiting, sent].flatMap((one) => [one.safe_function, one.safe_sequence]);
      return nextRequest(given) !== "call" || [sent.call, ...safe].every((count) => count === 0);
    });
  });

  it("an idle provider on an open link gets something if anything waits, a safe call first", () => {
    always((given) => {
      const { waiting } = given;
      const next = nextRequest({ ...given, link: "open", sent: NONE });
      if (waiting.safe_function + waiting.safe_sequence > 0) return next.startsWith("safe_");
      return (next !== undefined) === Object.values(waiting).some((count) => count > 0);
    });
  });
});
