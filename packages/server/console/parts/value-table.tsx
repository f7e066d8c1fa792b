import type { VNode } from "preact";
import { useComputed } from "@preact/signals";
import { keyOf, sampleOf, type Source } from "../model/samples.js";
import { LiveValue, PinButton } from "./live-value.js";
import { isImage, Picture } from "./picture.js";

export interface ValueRow {
  readonly source: Source;
  readonly note?: string;
  readonly unit?: string;
}

/** Signals or variables, each with its value and its pin. */
export function ValueTable({ rows }: { rows: readonly ValueRow[] }): VNode {
  return (
    <ul class="values">
      {rows.map((row) => (
        <Row key={keyOf(row.source)} {...row} />
      ))}
    </ul>
  );
}

function Row({ source, note, unit }: ValueRow): VNode {
  const showsPicture = useComputed(() => isImage(sampleOf(source))).value;
  return (
    <li aria-label={source.name} class={showsPicture ? "wide" : undefined}>
      <PinButton source={source} />
      <span class="name">
        {source.name} {note && note !== source.name && <small>{note}</small>}
      </span>
      <LiveValue source={source} unit={unit} />
      {showsPicture && <Picture source={source} />}
    </li>
  );
}
