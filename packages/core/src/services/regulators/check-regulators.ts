import type { ArgSpec } from "@bowler-sdk/adpp";
import { describeFound } from "../../base/files/describe-issue.js";
import { didYouMean } from "../../base/files/nearest.js";
import { argumentsFor } from "../../model/config/call-arguments.js";
import { atKey, checkEntries, EntryFault } from "../../model/config/entry-places.js";
import {
  REGULATORS,
  type RegulatorConfig,
  type RegulatorOutput,
} from "../../model/config/regulators-section.js";
import type { SafetyConfig } from "../../model/config/types.js";
import { EXPIRING_TAG, isActuating, keysIn, type Device } from "../../model/device.js";
import { checkArguments } from "../../runtime/control/checked-call.js";
import { getFunction, type Registry } from "../../runtime/registry/registry.js";
import { planSafeState, type SafePlan } from "../../runtime/safety/safe-plan.js";
import { findSignal, isNumeric, registryOf, type SignalRef } from "../signals/signal-names.js";

/** An entry's `output`, as its function takes it. A bool is 0 or 1 here. */
export interface CheckedOutput {
  readonly handle: string;
  readonly name: string;
  readonly min: number;
  readonly max: number;
  readonly safe: number | undefined;
  readonly minIntervalMs: number;
  /** Whether a value ends by itself, and so must be sent at every step. */
  readonly expires: boolean;
  /** The nearest value that the argument can take. */
  readonly round: (value: number) => number;
  readonly argsFor: (value: number) => Record<string, unknown>;
}

/** An entry of `regulators` whose names have been found. */
export interface CheckedRegulator {
  readonly config: RegulatorConfig;
  readonly input: SignalRef;
  readonly output: CheckedOutput;
}

export function checkRegulators(
  section: readonly RegulatorConfig[],
  devices: readonly Device[],
  safety: SafetyConfig,
): CheckedRegulator[] {
  const registry = registryOf(devices);
  const plan = planSafeState(safety.safe_state, registry);
  const drivers = new Map<string, string>();
  return checkEntries("regulators", section, (config, index) => {
    const input = findSignal(registry, config.input, ["input"]);
    if (!isNumeric(input))
      throw new EntryFault(["input"], `needs a number, but ${input.name} is of type ${input.type}`);
    // In a circle, each would wait for the safe state of the next.
    const isAbove = ({ id }: RegulatorConfig): boolean =>
      config.output.device_handle === `${REGULATORS}/${id}`;
    if (section.slice(0, index + 1).some(isAbove))
      throw new EntryFault(["output"], "a regulator may drive only one that is listed after it");
    const output = checkOutput(config, registry, plan);

    // A call sets all of its arguments, so only a fixed one such as a channel tells two outputs apart.
    const fixed = Object.entries(config.output.args ?? {}).map((pair) => pair.join("="));
    const key = [output.handle, output.name, ...fixed.sort()].join(" ");
    const rival = drivers.get(key);
    if (rival) throw new EntryFault(["output"], `the regulator ${rival} already drives ${key}`);
    drivers.set(key, config.id);
    return { config, input, output };
  });
}

function checkOutput(
  { output, pid }: RegulatorConfig,
  registry: Registry,
  plan: SafePlan,
): CheckedOutput {
  const { device_handle: handle, function_name: name } = output;
  const device = atKey(["output", "device_handle"], () => registry.get(handle));
  const spec = atKey(["output", "function_name"], () => getFunction(device, name));
  if (!isActuating(spec) || spec.requiresLease) {
    const problem = spec.requiresLease
      ? "needs a lease, which a regulator cannot hold"
      : "only reads";
    throw new EntryFault(["output", "function_name"], `${handle} ${name} ${problem}`);
  }
  const arg = findArgument(spec.args, output, pid !== undefined);
  const [min, max] = limitsOf(output, arg);
  const others = argumentsFor(spec, output.args ?? {});
  const argsFor = (value: number): Record<string, unknown> => ({
    ...others,
    [arg.name]: arg.type === "bool" ? value !== 0 : value,
  });
  for (const limit of [min, max])
    atKey(["output"], () => checkArguments(device, spec, argsFor(limit)));

  let safe: number | undefined;
  if (output.safe !== undefined) {
    const args = { ...others, ...argumentsFor(spec, { [arg.name]: output.safe }) };
    const checked = atKey(["output", "safe"], () => checkArguments(device, spec, args));
    safe = Number(checked.args[arg.name]?.value);
  } else if (isUncovered(plan, handle, name)) {
    const advice = "give the value that is safe as output.safe, or a call under safety.safe_state";
    throw new EntryFault(["output"], `nothing makes ${handle} ${name} safe; ${advice}`);
  }
  const round = arg.type === "double" ? Number : Math.round;
  const { minIntervalMs } = spec;
  const expires = keysIn(device.tags[EXPIRING_TAG]).includes(name);
  return { handle, name, min, max, safe, minIntervalMs, expires, round, argsFor };
}

export function isUncovered({ uncovered }: SafePlan, handle: string, name: string): boolean {
  return uncovered.some((device) => device.handle === handle && device.functions.includes(name));
}

function findArgument(args: readonly ArgSpec[], output: RegulatorOutput, isPid: boolean): ArgSpec {
  const arg = args.find(({ name }) => name === output.arg);
  const fault = (problem: string): EntryFault => new EntryFault(["output", "arg"], problem);
  if (!arg) {
    const names = args.map(({ name }) => name);
    const hint = didYouMean(output.arg, names) || `; it takes ${names.join(", ") || "none"}`;
    throw fault(`${output.function_name} has no argument ${describeFound(output.arg)}${hint}`);
  }
  if (Object.hasOwn(output.args ?? {}, arg.name)) throw fault(`"${arg.name}" is also among args`);
  if (isNumeric(arg) || (arg.type === "bool" && !isPid)) return arg;
  const advice = arg.type === "bool" ? "; use on_off for a switch" : "";
  throw fault(`needs a number, but "${arg.name}" is of type ${arg.type}${advice}`);
}

function limitsOf(output: RegulatorOutput, arg: ArgSpec): [min: number, max: number] {
  const isBool = arg.type === "bool";
  const limitOf = (key: "min" | "max"): number => {
    if (isBool && output[key] !== undefined)
      throw new EntryFault(["output", key], "a bool has no limits");
    const limit = isBool ? Number(key === "max") : Number(output[key] ?? arg[key]);
    if (Number.isFinite(limit)) return limit;
    throw new EntryFault(["output", key], `missing, and "${arg.name}" declares none`);
  };
  const [min, max] = [limitOf("min"), limitOf("max")];
  if (min < max) return [min, max];
  throw new EntryFault(["output", "min"], `expected less than max (${max}), found ${min}`);
}
