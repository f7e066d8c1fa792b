import type { VNode } from "preact";
import { type FieldSpec, roundToRange } from "../model/arguments.js";
import { formatUnit } from "../model/format.js";

/** Over a wider range than this, one pixel of a slider is too large a step to be of use. */
const MAX_SLIDER_SPAN = 1e6;

interface FieldProps {
  label: string;
  spec: FieldSpec;
  /** Empty while nothing has been entered. No field invents a value. */
  text: string;
  onEdit: (text: string) => void;
  /** Where the slider rests while the field is empty. */
  present?: number;
}

/** The control for one argument: a list for choices, and a slider beside a bounded number. */
export function Field({ label, spec, text, onEdit, present }: FieldProps): VNode {
  const choices = spec.type === "bool" ? ["true", "false"] : spec.allowed_values;
  if (choices) {
    return (
      <div class="field">
        <select
          aria-label={label}
          value={text}
          onChange={(event) => onEdit(event.currentTarget.value)}
        >
          <option value="">{spec.required ? "Choose…" : "—"}</option>
          {choices.map((choice) => (
            <option key={choice} value={choice}>
              {choice}
            </option>
          ))}
        </select>
      </div>
    );
  }

  const [min, max] = [Number(spec.min), Number(spec.max)];
  const isNumber = spec.type === "double" || spec.type.endsWith("int64");
  const hint = hintOf(spec);
  const isSet = text !== "" && Number.isFinite(Number(text));
  return (
    <div class="field">
      {isNumber && max > min && max - min <= MAX_SLIDER_SPAN && (
        <input
          type="range"
          class={isSet ? undefined : "unset"}
          aria-label={`${label} slider`}
          min={min}
          max={max}
          step={spec.type === "double" ? "any" : 1}
          value={isSet ? text : (present ?? min)}
          onInput={(event) =>
            onEdit(String(roundToRange(event.currentTarget.valueAsNumber, min, max)))
          }
        />
      )}
      <input
        type="text"
        class={isNumber ? "number" : undefined}
        aria-label={label}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        placeholder={hint}
        // Cut short, a limit would read as a smaller one.
        style={{ minWidth: `min(100%, ${hint.length + 3}ch)` }}
        value={text}
        onInput={(event) => onEdit(event.currentTarget.value)}
      />
      {spec.unit && <span class="unit">{formatUnit(spec.unit)}</span>}
    </div>
  );
}

function hintOf({ type, min, max }: FieldSpec): string {
  if (min !== undefined && max !== undefined) return `${min} … ${max}`;
  if (min !== undefined) return `≥ ${min}`;
  if (max !== undefined) return `≤ ${max}`;
  return { double: "number", string: "text", bytes: "base64" }[type as string] ?? "integer";
}
