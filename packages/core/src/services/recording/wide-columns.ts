import type { MessageOptions, RecordingReader } from "./recording-reader.js";
import type { ReadOptions } from "./reading-types.js";
import { CLOCK, DEVICES, GAP, inOrderOf, unmatched } from "./source-names.js";
import { Timeline } from "./timeline.js";
import type { RecordedProvider, Sample, Source } from "./types.js";

/** The types that fit in a cell. */
const SCALAR: ReadonlySet<string> = new Set(["double", "int64", "uint64", "bool", "string"]);

export interface Column {
  readonly source: string;
  readonly unit: string;
  /** Whether `runtime/devices` ever lists it, and so says when it is gone. */
  readonly isDeclared: boolean;
}

export function declaredIn({ value }: Sample): Source[] {
  return (value as { providers: RecordedProvider[] }).providers.flatMap((provider) =>
    provider.devices.flatMap((device) =>
      device.signals.map(({ id, type, unit }) => ({
        name: `${provider.id}/${device.id}/${id}`,
        type,
        unit,
      })),
    ),
  );
}

/** Reads the recording once through, since a source may first appear at its very end. */
export async function findColumns(
  reader: RecordingReader,
  { sources = [], from, to, onProgress, onWarning }: ReadOptions & MessageOptions,
): Promise<Column[]> {
  const declared = new Map<string, Source>();
  const isScalar = new Map<string, boolean>();
  const timeline = new Timeline();
  let isPast = false;
  for await (const messages of reader.messages({ from, onProgress }, () => isPast)) {
    for (const message of messages) {
      const { source, type, time } = message;
      timeline.begin(message);
      timeline.follow(message);
      isPast = time > (timeline.timeOf(to) ?? Infinity);
      if (source === DEVICES)
        for (const one of declaredIn(message.decode())) declared.set(one.name, one);
      if (source !== GAP && source !== CLOCK && !isScalar.get(source))
        isScalar.set(source, SCALAR.has(type));
    }
  }
  // A signal that never had a value gets its column too.
  const names = [...isScalar].flatMap(([name, fits]) =>
    fits || SCALAR.has(declared.get(name)?.type ?? "") ? [name] : [],
  );
  for (const text of unmatched(sources, names))
    onWarning?.(`among numbers, booleans and texts, ${text}`);
  return inOrderOf(sources, names).map((source) => ({
    source,
    unit: declared.get(source)?.unit ?? reader.units.get(source) ?? "",
    isDeclared: declared.has(source),
  }));
}
