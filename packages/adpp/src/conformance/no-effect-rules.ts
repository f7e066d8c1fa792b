// A call that is refused must not have run.
import { setTimeout as sleep } from "node:timers/promises";
import {
  beyondBounds,
  drivingCallsOf,
  validArguments,
  withBadArguments,
  wrongType,
} from "./calls.js";
import type { BadCall, Target } from "./calls.js";
import { drivable, makeSafe, Outputs, SETTLE_MS } from "./outputs.js";
import { demand, needDeadlines, retried, Skipped, type RuleContext, type Rule } from "./rule.js";

export const NO_EFFECT_RULES: readonly Rule[] = [
  {
    name: "call.invalid-no-effect",
    level: 1,
    description: "a call that is refused for its arguments moves no output",
    check: (context) =>
      checkNoEffect(context, (target) =>
        withBadArguments(target, (arg) => [
          ...(arg.required ? [undefined] : []),
          wrongType(arg),
          ...beyondBounds(arg),
        ]),
      ),
  },
  {
    name: "call.late-no-effect",
    level: 2,
    description: "a call that is refused for a past deadline moves no output",
    check(context) {
      needDeadlines(context);
      const deadline = Date.now() - 60_000;
      return checkNoEffect(context, ({ spec, label, valid }) => [
        {
          label: `${label} with a past deadline`,
          request: { ...valid, args: validArguments(spec.args), deadline },
        },
      ]);
    },
  },
];

async function checkNoEffect(
  context: RuleContext,
  badCalls: (target: Target) => BadCall[],
): Promise<string> {
  const notes: string[] = [];
  for (const device of drivable(context)) {
    const perFunction = drivingCallsOf(device)
      .map(badCalls)
      .filter((calls) => calls.length > 0);
    if (perFunction.length === 0) continue;
    const outputs = await Outputs.atRest(context, device);
    // A refusal may well show in a count of errors, or in text such as the last command.
    const { undone } = await outputs.driveAndUndo();
    const watched = device.signals
      .filter(({ id, type }) => undone.includes(id) && type !== "string")
      .map(({ id }) => id);
    if (watched.length === 0) continue;

    let refusals = 0;
    /** What moved upon a refusal, if anything did. */
    const attempt = async (calls: readonly BadCall[]): Promise<string | undefined> => {
      for (const [index, { label, request }] of calls.entries()) {
        if ((await outputs.watch(watched, (found) => found.length === 0)).length > 0) return;
        const { code } = await context.probe.ask("call", request);
        // Accepting it breaks another rule.
        if (code === "OK") {
          await makeSafe(context, device);
          continue;
        }
        refusals++;
        if (index === calls.length - 1) await sleep(SETTLE_MS);
        const moved = await outputs.moved(watched);
        if (moved.length === 0) continue;
        await makeSafe(context, device);
        return `${label} was refused with ${code}, but moved ${moved.join(", ")}`;
      }
      return undefined;
    };
    for (const calls of perFunction) {
      const effect = await retried(() => attempt(calls), Boolean);
      demand(effect === undefined, effect ?? "");
    }
    if (refusals > 0) notes.push(`${device.id}: ${watched.join(", ")} stayed at rest`);
  }
  if (notes.length === 0) throw new Skipped("no refused call has an output that a signal shows");
  return notes.join("\n");
}
