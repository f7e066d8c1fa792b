import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import {
  defineTarget,
  formatPreset,
  parseValue,
  validateParameter,
  validatePreset,
} from "../index.js";
import { SCALAR_TYPES } from "../map/scalars.js";
import { grid, heater, HEATER_VALUES, steppedTarget } from "../testing/rig.js";
import { commandJson, packRecords, recordBody } from "./records.js";
import { SUCCESS } from "./replies.js";
import { validateCommand } from "./validate.js";

const PACKING = { versionForm: "array", split: false, isUnset: () => false };
const withOne = (parameter, name = "p") =>
  defineTarget({ components: { c: { parameters: { [name]: parameter } } } });
const coded = (code) => expect.objectContaining({ code });

describe("validation", () => {
  it.each([
    [{ type: "Int8" }, 128, "OUT_OF_RANGE"],
    [{ type: "UInt16", min: 10 }, 65_546, "OUT_OF_RANGE"],
    [{ type: "Int64" }, 2n ** 63n, "OUT_OF_RANGE"],
    [{ type: "Int64", max: 2n ** 53n }, 2n ** 53n + 1n, "OUT_OF_RANGE"],
    [{ type: "Int64" }, 2 ** 53, "INVALID_VALUE"],
    [{ type: "Int32" }, 1.5, "INVALID_VALUE"],
    [{ type: "Float32" }, true, "INVALID_VALUE"],
    [{ type: "Float32" }, 1e39, "OUT_OF_RANGE"],
    [{ type: "Float32" }, 1e-50, "INVALID_VALUE"],
    [{ type: "Float32", max: 0.1 }, 0.10000001, "OUT_OF_RANGE"],
    [{ type: "Float64" }, NaN, "INVALID_VALUE"],
    [{ type: "Float64" }, Infinity, "INVALID_VALUE"],
    [{ type: "String" }, "\ud800", "INVALID_VALUE"],
    [{ type: "String" }, "x".repeat(200_000), "RECORD_TOO_LARGE"],
    [{ type: "Bool", arrayLength: 9000 }, Array(9000).fill(true), "RECORD_TOO_LARGE"],
    [{ type: "Bool", arrayLength: 2 }, Array(2), "INVALID_VALUE"],
    [{ type: "Enum", choices: ["a"] }, 0, "INVALID_VALUE"],
    [{ type: "Enum", choices: ["a"], arrayLength: 2 }, ["a"], "INVALID_VALUE"],
    [{ type: "Enum", choices: ["a"], arrayLength: 2 }, ["a", "a", "a"], "INVALID_VALUE"],
  ])("refuses what %o would mangle (%#)", (parameter, value, code) => {
    expect(() => validateParameter(withOne(parameter).map, "root.c.p", value)).toThrow(coded(code));
  });

  it("compares a Float32 with its limits after rounding, as the target does", () => {
    const { map } = withOne({ type: "Float32", min: 0.1, max: 0.7 });
    expect([0.1, 0.7].map((value) => validateParameter(map, "root.c.p", value))).toEqual(
      [0.1, 0.7].map(Math.fround),
    );
  });

  it("refuses a name that a warning could not echo", () => {
    const name = "n".repeat(470);
    expect(() =>
      validateParameter(withOne({ type: "Bool" }, name).map, `root.c.${name}`, true),
    ).toThrow(coded("RECORD_TOO_LARGE"));
  });

  it.each(["root.drive.powr", "drive.power", "power", "Root.Drive.Power"])(
    "suggests the nearest name to %s",
    (name) => {
      expect(() => validateParameter(heater.map, name, 0)).toThrow(
        "did you mean root.drive.power?",
      );
    },
  );

  it.each(SCALAR_TYPES)(
    "whatever passes as %s, a real target stores as it was validated",
    (type) => {
      const anyScalar = fc.oneof(
        fc.boolean(),
        fc.double(),
        fc.float(),
        fc.integer({ min: -300, max: 300 }),
        fc.integer(),
        fc.bigInt({ min: -(2n ** 64n), max: 2n ** 65n }),
        fc.string({ unit: "binary" }),
        fc.constantFrom("a", "b", -0, null),
      );
      for (const arrayLength of [undefined, 1]) {
        const definition = withOne({ type, arrayLength, choices: ["a", "b"] });
        const target = steppedTarget(definition, true);
        let passed = 0;
        for (const value of fc.sample(
          fc.oneof(anyScalar, fc.array(anyScalar, { maxLength: 2 })),
          1500,
        )) {
          let command;
          try {
            command = validateCommand(definition.map, "root.c.p", value);
          } catch (error) {
            if (error.name === "VloopError") continue;
            throw error;
          }
          const [record] = packRecords(definition.map, [command], PACKING);
          expect(target.send(recordBody(record))).toEqual([SUCCESS]);
          expect(target.store.pending("root.c.p")).toEqual(command.value);
          passed++;
        }
        expect(passed).toBeGreaterThan(3);
      }
    },
  );
});

describe("records", () => {
  it("spell the version as real targets need it, or as documented", () => {
    expect(commandJson("a.b", "1", "array")).toBe('{"name":"a.b","value":1,"version":[0,1,0]}');
    expect(commandJson("a.b", "1", "string")).toBe('{"name":"a.b","value":1,"version":"0.1.0"}');
  });

  it("keep each component whole, and never ask for more replies than fit", () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 1, max: 12 }),
        fc.integer({ min: 1, max: 21 }),
        (components, each) => {
          const { map } = grid(components, each);
          const names = [...map.parameters.keys()];
          const mixed = names.toSorted((a, b) => a.at(-1).localeCompare(b.at(-1)));
          const records = packRecords(
            map,
            mixed.map((name) => validateCommand(map, name, 1)),
            PACKING,
          );
          expect(
            records
              .flat()
              .map(({ parameter }) => parameter.fullName)
              .sort(),
          ).toEqual(names.sort());
          for (const record of records) {
            const owners = new Set(record.map(({ parameter }) => parameter.fullName.split(".")[1]));
            expect(record).toHaveLength(owners.size * each);
            expect(record.length * 46).toBeLessThanOrEqual(1008);
          }
        },
      ),
      { numRuns: 40 },
    );
  });
});

describe("presets", () => {
  it("take full names, nesting, or both", () => {
    const preset = {
      root: { drive: { mode: "idle" }, "window.low": 1 },
      "root.window": { high: 2 },
    };
    expect(validatePreset(heater.map, preset)).toEqual({
      "root.drive.mode": "idle",
      "root.window.low": 1,
      "root.window.high": 2,
    });
  });

  it("list every problem with its path", () => {
    const preset = {
      $version: 2,
      root: { period: 1, drive: { power: 9, mod: "idle" } },
      "root.period": 1,
    };
    const problems = [
      [["$version"], "INVALID_PRESET"],
      [["root", "drive", "power"], "OUT_OF_RANGE"],
      [["root", "drive", "mod"], "UNKNOWN_PARAMETER"],
      [["root.period"], "INVALID_PRESET"],
    ].map(([path, code]) => ({ path, error: coded(code) }));
    expect(() => validatePreset(heater.map, preset)).toThrow(
      expect.objectContaining({ details: { problems } }),
    );
  });

  it.each([null, [], {}, "text"])("refuse %j", (preset) => {
    expect(() => validatePreset(heater.map, preset)).toThrow(coded("INVALID_PRESET"));
  });

  it("read back as they were written", () => {
    expect(validatePreset(heater.map, parseValue(formatPreset(HEATER_VALUES, "json")))).toEqual(
      HEATER_VALUES,
    );
    expect(
      validatePreset(heater.map, parse(formatPreset(HEATER_VALUES), { intAsBigInt: true })),
    ).toEqual(HEATER_VALUES);
  });
});
