import type { Signal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { parseArguments } from "../model/arguments.js";
import { call } from "../model/calls.js";
import { canWrite, type Device } from "../model/machine.js";
import { numberIn, sampleOf, signalOf, type Source } from "../model/samples.js";
import type { ApiCallResult } from "../model/wire.js";
import { onSubmit, useAction } from "../parts/hooks.js";
import { Icon } from "../parts/icon.js";
import { LiveValue, PinButton } from "../parts/live-value.js";
import { Refusal } from "../parts/outcome.js";

const AXES = ["x", "y", "z"] as const;

/** The text of the three fields, which the marker in the scene shows and edits too. */
export type Target = Readonly<Record<(typeof AXES)[number], string>>;

export function TipTarget({
  device,
  target,
}: {
  device: Device;
  target: Signal<Target | undefined>;
}): VNode {
  const { handle, functions } = device;
  const action = useAction<ApiCallResult>();
  const moveTip = canWrite.value ? functions.find(({ name }) => name === "move_tip") : undefined;
  useEffect(() => () => (target.value = undefined), []);

  const tip = (axis: string): Source => signalOf(handle, `tip_${axis}`);
  const textOf = (axis: string): string => numberIn(sampleOf(tip(axis)))?.toFixed(1) ?? "";
  const atTip = (): Target => ({ x: textOf("x"), y: textOf("y"), z: textOf("z") });

  function move(): void {
    if (!moveTip || !target.value) return;
    const drafts = new Map(Object.entries(target.value));
    action.run(() => call(handle, moveTip.name, parseArguments(moveTip, drafts)));
  }

  return (
    <form class="card" aria-label="Tip" onSubmit={onSubmit(move)}>
      <header>
        <h3>Tip</h3>
        <span class="spacer" />
        {moveTip && (
          <>
            <button
              type="button"
              title="Show a marker that you can drag"
              aria-pressed={target.value !== undefined}
              onClick={() => (target.value = target.value ? undefined : atTip())}
            >
              <Icon name="target" /> Target
            </button>
            <button class="primary" disabled={!target.value} aria-busy={action.isBusy}>
              Move
            </button>
          </>
        )}
      </header>
      {AXES.map((axis) => (
        <div class="axis" key={axis}>
          <PinButton source={tip(axis)} />
          <span class="name">{axis}</span>
          <LiveValue source={tip(axis)} unit="mm" terse />
          {moveTip && (
            <input
              type="text"
              class="number"
              aria-label={`Target ${axis}`}
              placeholder="target"
              autocomplete="off"
              value={target.value?.[axis] ?? ""}
              onInput={({ currentTarget }) =>
                (target.value = { ...(target.value ?? atTip()), [axis]: currentTarget.value })
              }
            />
          )}
        </div>
      ))}
      <Refusal failure={action.failure} />
    </form>
  );
}
