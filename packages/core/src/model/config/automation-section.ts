import * as z from "zod";
import { describeFound } from "../../base/files/describe-issue.js";
import type { KeyPath } from "../../base/files/document.js";
import { didYouMean } from "../../base/files/nearest.js";
import { callKeys, checkCall } from "./call-entry.js";
import {
  brokenLimit,
  checkParameter,
  parameterSchema,
  resolveParameter,
} from "./parameter-entry.js";
import { rangeWhenEnabled, type Report, rule } from "./rule.js";
import { int } from "./scalars.js";
import type { AutomationConfig, HookConfig, ParameterConfig } from "./types.js";

const MODE_PATTERNS = ["IDLE", "MANUAL", "AUTO", "FAULT", "*"];

const modePattern = z.string().default("*").meta({ examples: MODE_PATTERNS });

const hook = z.object({
  from: modePattern.describe("The mode that is being left, or `*` for any."),
  to: modePattern.describe("The mode that is being entered, or `*` for any."),
  fail_on_error: z
    .boolean()
    .default(true)
    .describe("Whether a failed call in a hook before the change prevents the change."),
  calls: z.array(z.object(callKeys)).describe("The calls to make, in order."),
});

const section = z.object({
  enabled: z
    .boolean()
    .default(false)
    .describe("Whether the machine has modes, parameters, hooks and a behaviour tree."),
  behavior_tree: z
    .string()
    .optional()
    .describe(
      "The tree, as a BehaviorTree.CPP 4 XML file. It is required while `enabled` is true.",
    ),
  behavior_tree_path: z
    .string()
    .optional()
    .meta({ deprecated: true, description: "A deprecated name for `behavior_tree`." }),
  nodes: z.string().min(1).optional().describe("A module that exports tree nodes of your own."),
  tick_rate_hz: int()
    .default(10)
    .describe("How many times a second the tree is ticked, from 1 to 1000."),
  manual_gating_policy: z
    .enum(["BLOCK", "OVERRIDE"])
    .default("BLOCK")
    .describe("In AUTO, `BLOCK` refuses an operator's calls and `OVERRIDE` runs them."),
  on_terminal: z
    .enum(["repeat", "stop"])
    .default("repeat")
    .describe(
      "Whether the tree starts again when it has finished, or runs only once for each entry into AUTO.",
    ),
  max_consecutive_call_failures: int(1)
    .default(3)
    .describe(
      "The machine enters FAULT when one of the tree's calls has failed this many times in a row.",
    ),
  parameters: z
    .array(parameterSchema)
    .default([])
    .describe("Settings of the tree that an operator can change while the machine runs."),
  mode_transition_hooks: z
    .object({
      before_transition: z
        .array(hook)
        .default([])
        .describe("The hooks that run before the mode changes."),
      after_transition: z
        .array(hook)
        .default([])
        .describe("The hooks that run after the mode has changed."),
    })
    .prefault({})
    .describe("Calls to make when the mode changes."),
});

type Section = z.output<typeof section>;

export const automationSchema = section.check(
  rangeWhenEnabled<Section>("tick_rate_hz", 1, 1000),
  rule<Section>(["enabled"], ({ enabled, behavior_tree, behavior_tree_path }, report) => {
    if (enabled && !(behavior_tree ?? behavior_tree_path)) {
      report(["behavior_tree"], "missing; automation that is enabled needs a tree file");
    }
  }),
  rule<Section>(["enabled", "parameters"], ({ enabled, parameters }, report) => {
    if (!enabled) return;
    parameters.forEach((entry, index) => checkParameter(entry, ["parameters", index], report));
  }),
  rule<Section>(["enabled", "mode_transition_hooks"], (automation, report) => {
    if (!automation.enabled) return;
    for (const [when, hooks] of Object.entries(automation.mode_transition_hooks)) {
      hooks.forEach((entry, index) => {
        checkHook(entry, ["mode_transition_hooks", when, index], report);
      });
    }
  }),
);

function checkHook(entry: z.output<typeof hook>, path: KeyPath, report: Report): void {
  for (const end of ["from", "to"] as const) {
    const mode = entry[end];
    if (mode === "" || MODE_PATTERNS.includes(mode)) continue;
    const found = `${describeFound(mode)}${didYouMean(mode, MODE_PATTERNS)}`;
    report([...path, end], `expected one of ${MODE_PATTERNS.join(", ")}, found ${found}`);
  }
  if (entry.calls.length === 0) report([...path, "calls"], "must not be empty");
  entry.calls.forEach((call, index) => checkCall(call, [...path, "calls", index], report));
}

export function resolveAutomation(
  { behavior_tree_path, ...automation }: Section,
  locateFile: (path: string) => string,
  warn: Report,
): AutomationConfig {
  if (behavior_tree_path !== undefined) {
    warn(["automation", "behavior_tree_path"], "deprecated; use automation.behavior_tree");
  }
  const tree = automation.behavior_tree ?? behavior_tree_path;
  // A disabled section's hooks were not checked, and never run.
  const hooks = (list: readonly z.output<typeof hook>[]): HookConfig[] =>
    (automation.enabled ? list : []).map(
      (entry) => ({ ...entry, from: entry.from || "*", to: entry.to || "*" }) as HookConfig,
    );
  return {
    ...automation,
    behavior_tree: tree ? locateFile(tree) : undefined,
    parameters: usableParameters(automation.parameters.map(resolveParameter), warn),
    mode_transition_hooks: {
      before_transition: hooks(automation.mode_transition_hooks.before_transition),
      after_transition: hooks(automation.mode_transition_hooks.after_transition),
    },
  };
}

/** Anolis runs a machine with such entries and leaves them out, so they cannot be errors. */
function usableParameters(parameters: ParameterConfig[], warn: Report): ParameterConfig[] {
  const usable = new Map<string, ParameterConfig>();
  for (const [index, parameter] of parameters.entries()) {
    const broken = brokenLimit(parameter, parameter.default);
    const reason = usable.has(parameter.name)
      ? "an earlier one has its name"
      : broken && `its default ${broken}`;
    if (!reason) usable.set(parameter.name, parameter);
    else warn(["automation", "parameters", index], `"${parameter.name}" is left out: ${reason}`);
  }
  return [...usable.values()];
}
