import { computed } from "@preact/signals";
import type { VNode } from "preact";
import { ApiError } from "../../src/client/api-error.js";
import { parseNumber } from "../model/arguments.js";
import { call } from "../model/calls.js";
import { editingOf } from "../model/drafts.js";
import { formatUnit } from "../model/format.js";
import { canWrite, devices, findSignal, type FoundSignal } from "../model/machine.js";
import { pointOf, sampleOf, signalOf, textIn } from "../model/samples.js";
import type { ApiCallResult } from "../model/wire.js";
import { onSubmit, useWatch } from "../parts/hooks.js";
import { CallOutcome } from "../parts/outcome.js";
import { SettledButton } from "../parts/settled-button.js";
import { TextBox } from "../parts/text-box.js";
import { useAction } from "../parts/use-action.js";
import { ValueTable } from "../parts/value-table.js";

const POINTS = [1, 2];

interface Calibrated extends FoundSignal {
  readonly input: FoundSignal;
}

/** The derived signals that have a calibration. */
export const calibrated = computed(() =>
  devices.value
    .filter(({ type }) => type === "bowler.derived")
    .flatMap(({ handle, signals, tags }) =>
      signals.flatMap(({ signal_id: id, unit }): Calibrated[] => {
        const input = findSignal(tags[`bowler.input.${id}`]);
        return input ? [{ source: signalOf(handle, id), unit, input }] : [];
      }),
    ),
);

export function CalibrationPanel(): VNode {
  return (
    <div class="panel">
      {calibrated.value.map((signal) => (
        <Calibration key={signal.source.name} {...signal} />
      ))}
      <p class="muted">
        A calibration lasts until the machine is stopped. To keep it, copy the table into the
        signal's <code>calibration</code> in the runtime file.
      </p>
    </div>
  );
}

function Calibration({ source, unit, input }: Calibrated): VNode {
  const { owner, name } = source;
  useWatch([owner, input.source.owner]);
  const action = useAction<ApiCallResult>();
  const { drafts, edit, clear } = editingOf(`calibration ${name}`, action.forget);
  const raw = pointOf(sampleOf(input.source));

  // Both points go in one call, so that no regulator ever sees a table that is half new.
  async function apply(): Promise<ApiCallResult> {
    const [first, second] = POINTS.map((point) =>
      [`Reading ${point}`, `Reference ${point}`].map((label) =>
        parseNumber(label, drafts.get(label) ?? ""),
      ),
    );
    if (first?.some((number, at) => number === second?.[at])) {
      const problem = "the two readings must differ, and so must the two references";
      throw new ApiError("INVALID_ARGUMENT", problem);
    }
    const points = JSON.stringify([first, second]);
    const answer = await call(owner, "calibrate", { signal: name, points });
    clear(drafts);
    return answer;
  }

  const box = (label: string, hint: string): VNode => (
    <TextBox
      label={label}
      hint={hint}
      isNumber
      text={drafts.get(label) ?? ""}
      onEdit={(text) => edit(label, text)}
    />
  );
  return (
    <form
      class="card"
      aria-label={`Calibrate ${name}`}
      onSubmit={onSubmit(() => action.run(apply))}
    >
      <h3>{name}</h3>
      <ValueTable
        rows={[
          { ...input, note: "raw" },
          { source, unit, note: "calibrated" },
        ]}
      />
      <p>
        <span class="muted">Table in force:</span>{" "}
        <code>{textIn(sampleOf(signalOf(owner, `${name}.calibration`)))}</code>
      </p>
      {canWrite.value && (
        <>
          <p class="muted">
            Put the sensor in a known reference, wait until the raw value is steady, and take the
            reading. Then do the same with a second reference.
          </p>
          {POINTS.map((point) => (
            <div class="point" key={point}>
              {box(`Reference ${point}`, `known ${formatUnit(unit)}`)}
              <button
                type="button"
                disabled={raw === null}
                onClick={() => edit(`Reading ${point}`, String(Number(raw?.toPrecision(9))))}
              >
                Take reading {point}
              </button>
              {box(`Reading ${point}`, `raw ${formatUnit(input.unit)}`)}
            </div>
          ))}
          <footer>
            <CallOutcome action={action} />
            <SettledButton
              title="Go back to the table in the runtime file"
              onPress={() => action.run(() => call(owner, "reset_calibration", { signal: name }))}
            >
              Reset
            </SettledButton>
            <button class="primary" aria-busy={action.isBusy}>
              Calibrate
            </button>
          </footer>
        </>
      )}
    </form>
  );
}
