// The messages of `data_logging.proto`. A 64-bit integer is its digits, so that it stays exact.
import type { FrameTransform, ImageValue, Quality, SourceType } from "@bowler-sdk/core";

/**
 * A sample's value. At most one of the fields before `transform` is set; `transform` and `image`
 * add detail to `frameTransform` and `bytes`. Integers are decimal text, so that they stay exact.
 */
export interface WireValue {
  int64?: string;
  uint64?: string;
  integer?: string;
  double?: number;
  bool?: boolean;
  string?: string;
  frameTransform?: Uint8Array;
  list?: { items: WireValue[] };
  map?: { items: Record<string, WireValue> };
  bytes?: Uint8Array;
  transform?: Omit<FrameTransform, "$type"> | null;
  image?: Omit<ImageValue, "$type" | "data"> | null;
}

/** A time since the Unix epoch: whole seconds as decimal text, and nanoseconds. */
export interface WireTime {
  seconds: string;
  nanos: number;
}

/** One sample of a source, as `DataLogging.Watch` sends it. */
export interface WireSample {
  sourceName: string;
  timestamp: WireTime | null;
  type: SourceType;
  value: WireValue | null;
  quality: Quality | "";
  measuredAt: WireTime | null;
  metadata: Record<string, string>;
}
