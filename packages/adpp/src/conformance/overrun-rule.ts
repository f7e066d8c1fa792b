import { cases, isDriving, safeCallsOf, type Target } from "./calls.js";
import { makeSafe } from "./outputs.js";
import { demand, needDeadlines, retried, Skipped, type RuleContext, type Rule } from "./rule.js";

const ALLOWED_MS = 100;
/** An answer may be on its way for this long, after a call that ended in time. */
const GRACE_MS = 200;

export const OVERRUN_RULE: Rule = {
  name: "call.overrun",
  level: 2,
  description: "a deadline that passes during a call gets DEADLINE_EXCEEDED",
  async check(context) {
    needDeadlines(context);
    const cutShort: string[] = [];
    const pick = (target: Target): Target[] => (canBeUndone(target) ? [target] : []);
    for (const target of cases(context, "that reads or that safe_state undoes", pick)) {
      const outcome = await retried(
        () => race(context, target),
        (found) => found === "late",
      );
      demand(
        outcome !== "late",
        `${target.label} answered OK over ${GRACE_MS} ms past its deadline`,
      );
      if (outcome === "exceeded") cutShort.push(target.label);
    }
    if (cutShort.length === 0)
      throw new Skipped(`no call outlasted a deadline of ${ALLOWED_MS} ms`);
    return cutShort.join(", ");
  },
};

function canBeUndone(target: Target): boolean {
  const { device, spec } = target;
  return spec.category === "READ" || (isDriving(target) && safeCallsOf(device).length > 0);
}

async function race(
  context: RuleContext,
  { device, spec, valid }: Target,
): Promise<"exceeded" | "late" | "no verdict"> {
  const deadline = Date.now() + ALLOWED_MS;
  const { code } = await context.probe.ask("call", { ...valid, deadline });
  const isLate = code === "OK" && Date.now() > deadline + GRACE_MS;
  if (spec.category !== "READ") await makeSafe(context, device);
  if (code === "DEADLINE_EXCEEDED") return "exceeded";
  return isLate ? "late" : "no verdict";
}
