import { expect, it } from "vitest";
import { fakeProvider } from "../support/fake.js";
import { outcome, runMachine } from "../support/machine.js";

it.each([
  ["a list", ["p/a", "p/c"], "ok", ["a", "c"]],
  ["a set", new Set(["p/a", "p/c"]), "ok", ["a", "c"]],
  ["one handle", "p/b", "ok", ["b"]],
  ["a wrong handle beside a right one", ["p/d", "p/a"], "DEVICE_NOT_FOUND", ["a"]],
  ["nothing", undefined, "INVALID_HANDLE", []],
])(
  "makeSafe, given %s, reaches just the devices that were named",
  async (_, handles, code, safe) => {
    const fake = fakeProvider("p", { devices: [{ id: "a" }, { id: "b" }, { id: "c" }] });
    const { runtime } = await runMachine([fake]);
    expect(await outcome(runtime.makeSafe(handles))).toBe(code);
    expect(fake.ran()).toEqual(safe.map((id) => `${id}.safe_state()`));
    expect(runtime.safety().latch).toBeUndefined();
  },
);
