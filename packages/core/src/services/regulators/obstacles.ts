import type { ModeState } from "../../runtime/control/mode-state.js";
import type { LeaseTable } from "../../runtime/control/lease-table.js";
import { findFunction, type Registry } from "../../runtime/registry/registry.js";
import type { Arming } from "../../runtime/safety/arming.js";
import type { Holds } from "../../runtime/safety/holds.js";
import type { ProviderHost } from "../../runtime/supervision/provider-host.js";
import type { CheckedOutput } from "./check-regulators.js";

export interface ObstacleSources {
  readonly registry: Registry;
  readonly host: Pick<ProviderHost, "find">;
  readonly modeState: ModeState;
  readonly arming: Pick<Arming, "isArmed">;
  readonly holds: Pick<Holds, "on">;
  readonly leases: Pick<LeaseTable, "tokenOn">;
}

/** Why an enabled regulator waits. */
export interface Obstacle {
  readonly reason: string;
  /** Whether something has failed, rather than been asked for. */
  readonly isFault: boolean;
}

/**
 * What keeps the regulator `handle` from its output, if anything does. The gate would refuse its calls
 * anyway, but by then the last value would have stayed on unregulated.
 */
export function obstacleTo(
  handle: string,
  output: CheckedOutput,
  { registry, host, modeState, arming, holds, leases }: ObstacleSources,
): Obstacle | undefined {
  const mode = modeState.isAtRest ? (modeState.entering ?? modeState.current) : modeState.current;
  if (modeState.isAtRest) return asked(`the mode is ${mode}`);
  const alarm = holds.on({ handle }) ?? holds.on(output);
  if (alarm !== undefined) return asked(`the alarm ${alarm} holds it`);

  const device = registry.find(output.handle);
  const spec = device && findFunction(device, output.name);
  if (!device || !spec) return failed(`${output.handle} ${output.name} is gone`);
  if (!arming.isArmed(device)) return failed(`${output.handle} was lost, and awaits re-arming`);
  const provider = host.find(device.providerId);
  if (provider?.isRetiring) return asked(`the provider of ${output.handle} is being ended`);
  if (provider && !provider.session?.dispatcher.responsive)
    return failed(`the provider of ${output.handle} does not answer`);
  if (leases.tokenOn(device)) return asked(`somebody has a lease on ${output.handle}`);
  const { allowedModes } = spec;
  const isAllowed =
    allowedModes.length === 0 || allowedModes.some((one) => one.toUpperCase() === mode);
  return isAllowed ? undefined : asked(`${output.handle} ${output.name} is not allowed in ${mode}`);
}

function asked(reason: string): Obstacle {
  return { reason, isFault: false };
}

export function failed(reason: string): Obstacle {
  return { reason, isFault: true };
}
