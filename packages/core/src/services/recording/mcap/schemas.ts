// The JSON Schemas of a recording's messages. Foxglove knows its own by name.
import type { SourceType } from "../types.js";

const text = { type: "string" };
const number = { type: "number" };
const count = { type: "integer", minimum: 0 };
const base64 = { type: "string", contentEncoding: "base64" };

function object(properties: Record<string, object>, required?: string[]): object {
  return { type: "object", properties, required };
}

const whole = (properties: Record<string, object>): object =>
  object(properties, Object.keys(properties));

const timestamp = {
  ...object({
    sec: { type: "integer", minimum: 0 },
    nsec: { type: "integer", minimum: 0, maximum: 999_999_999 },
  }),
  title: "time",
};

const ours = (name: string, value?: object): [string, object] => [
  `bowler.${name}`,
  object({ ...(value && { value }), quality: text }),
];

/** An image that is no whole file has a schema of its own. */
export type StoredType = SourceType | "pixels";

/** The name and the schema for each type of source. */
export const SCHEMAS: Readonly<Record<StoredType, readonly [name: string, schema: object]>> = {
  double: ours("Double", number),
  int64: ours("Int64", { type: "integer" }),
  uint64: ours("UInt64", { type: "integer", minimum: 0 }),
  bool: ours("Bool", { type: "boolean" }),
  string: ours("String", text),
  bytes: ours("Bytes", base64),
  unknown: ours("Unknown"),
  list: ours("List"),
  map: ours("Map", object({})),
  image: [
    "foxglove.CompressedImage",
    whole({ timestamp, frame_id: text, data: base64, format: text }),
  ],
  pixels: [
    "foxglove.RawImage",
    whole({
      timestamp,
      frame_id: text,
      width: count,
      height: count,
      encoding: text,
      step: count,
      data: base64,
    }),
  ],
  transform: [
    "foxglove.FrameTransform",
    whole({
      timestamp,
      parent_frame_id: text,
      child_frame_id: text,
      translation: whole({ x: number, y: number, z: number }),
      rotation: whole({ x: number, y: number, z: number, w: number }),
    }),
  ],
};
