import type { ArgSpec, StatusCode } from "../model/messages.js";
import type { Value } from "../model/values.js";
import { beyondBounds, cases, withBadArguments, wrongType, type Target } from "./calls.js";
import { demand, demandCode, needDeadlines, NO_SUCH, Skipped, some, type Rule } from "./rule.js";

const NO_SUCH_ID = 0x7fff_fff0;

/** A rule that each value from `bad`, in place of an argument, gets one of `codes`. */
function refusal(
  rule: Omit<Rule, "check">,
  what: string,
  bad: (arg: ArgSpec) => (Value | undefined)[],
  ...codes: StatusCode[]
): Rule {
  return {
    ...rule,
    async check(context) {
      const calls = cases(context, what, (target) => withBadArguments(target, bad));
      for (const { label, request } of calls) {
        demandCode(label, await context.probe.ask("call", request), ...codes);
      }
    },
  };
}

export const CALL_RULES: readonly Rule[] = [
  {
    name: "call.unknown-function",
    level: 1,
    description: "an unknown function gets NOT_FOUND",
    async check({ probe, callable }) {
      for (const { id: deviceId } of some(callable, "there is no device")) {
        for (const wanted of [{ functionName: NO_SUCH }, { functionId: NO_SUCH_ID }]) {
          const reply = await probe.ask("call", { deviceId, ...wanted });
          demandCode(`an unknown function of ${deviceId}`, reply, "NOT_FOUND");
        }
      }
    },
  },
  {
    name: "call.id-wins",
    level: 1,
    description: "a function_id other than 0 wins over the name",
    async check(context) {
      for (const { label, spec, valid } of cases(context, "at all", (target) => [target])) {
        const named = { ...valid, functionId: NO_SUCH_ID, functionName: spec.name };
        const reply = await context.probe.ask("call", named);
        demandCode(`the name of ${label} with an unknown id`, reply, "NOT_FOUND");
        // A function may itself answer NOT_FOUND to made-up arguments.
        if (spec.args.length > 0) continue;
        const { code } = await context.probe.ask("call", { ...valid, functionName: NO_SUCH });
        demand(code !== "NOT_FOUND", `the id of ${label} with an unknown name was NOT_FOUND`);
      }
    },
  },
  refusal(
    { name: "call.required", level: 1, description: "a missing argument gets INVALID_ARGUMENT" },
    "with a required argument",
    ({ required }) => (required ? [undefined] : []),
    "INVALID_ARGUMENT",
  ),
  refusal(
    { name: "call.types", level: 1, description: "a wrong type gets INVALID_ARGUMENT" },
    "with an argument",
    (arg) => [wrongType(arg)],
    "INVALID_ARGUMENT",
  ),
  refusal(
    { name: "call.bounds", level: 1, description: "a value out of bounds is refused" },
    "with a bound",
    beyondBounds,
    "INVALID_ARGUMENT",
    "OUT_OF_RANGE",
  ),
  refusal(
    { name: "call.out-of-range", level: 2, description: "a value out of bounds gets OUT_OF_RANGE" },
    "with a bound",
    beyondBounds,
    "OUT_OF_RANGE",
  ),
  refusal(
    {
      name: "call.not-finite",
      level: 2,
      description: "NaN or infinity for a bounded double gets INVALID_ARGUMENT",
    },
    "with a bounded double",
    ({ type, min, max }) =>
      type === "double" && (min ?? max) !== undefined
        ? [NaN, Infinity, -Infinity].map((value) => ({ type, value }))
        : [],
    "INVALID_ARGUMENT",
  ),
  {
    name: "call.results",
    level: 1,
    description: "a finished call fills in every declared result",
    async check(context) {
      let finished = 0;
      const pick = (target: Target): Target[] => (target.spec.results.length > 0 ? [target] : []);
      for (const { label, spec, valid } of cases(context, "with a result", pick)) {
        const { code, body } = await context.probe.ask("call", valid);
        if (code !== "OK" || body?.operationId) continue;
        finished++;
        for (const { name, type } of spec.results) {
          demand(body?.results[name]?.type === type, `${label} gave no ${type} named ${name}`);
        }
      }
      if (finished === 0) throw new Skipped("no call with made-up arguments finished");
    },
  },
  {
    name: "call.deadline",
    level: 2,
    description: "a malformed deadline gets INVALID_ARGUMENT, and a past one DEADLINE_EXCEEDED",
    async check(context) {
      needDeadlines(context);
      for (const { label, valid } of cases(context, "at all", (target) => [target])) {
        const malformed = await context.probe.ask("call", { ...valid, deadline: NaN });
        demandCode(`${label} with a malformed deadline`, malformed, "INVALID_ARGUMENT");
        const late = await context.probe.ask("call", { ...valid, deadline: Date.now() - 60_000 });
        demandCode(`${label} with a past deadline`, late, "DEADLINE_EXCEEDED");
      }
    },
  },
];
