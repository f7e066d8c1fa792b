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
  const codec = model.codec("current");
  const length = codec.receiveLength ?? type.receiveLength;
  return fuzz(fc.uint8Array({ minLength: length, maxLength: length }), 100, (bytes) => {
    for (const [name, value] of Object.entries(codec.decode?.(bytes) ?? {})) {
      expect(typeof value).toBe(model.readings[name].type);
    }
  });
});
