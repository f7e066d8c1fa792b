import fc from "fast-check";
import { expect, it } from "vitest";
import { fuzz } from "../../../test/support/fuzz.js";
import plugin from "./index.js";

it.each(Object.entries(plugin.types))("%s decodes any reply to what it declares", (_, type) => {
  const defaults = Object.entries(type.settings ?? {}).map(([key, { default: value }]) => [
    key,
    value,
  ]);
  const pins = [1, 2].slice(0, type.pinCounts[0]);
  const model = type.configure({ settings: Object.fromEntries(defaults), pins });
  const [codec, extended] = [model.codec("current"), model.extendedCodec?.()];
  const length = (type.extended ?? type).receiveLength;
  return fuzz(fc.uint8Array({ minLength: length, maxLength: length }), 100, (bytes) => {
    const readings = [codec.decode?.(bytes.slice(0, type.receiveLength)), extended?.decode(bytes)];
    for (const [name, value] of readings.flatMap((values) => Object.entries(values ?? {}))) {
      expect(typeof value).toBe(model.readings[name].type);
    }
  });
});
