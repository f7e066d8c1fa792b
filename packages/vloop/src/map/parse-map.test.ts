import { describe, expect, it } from "vitest";
import { parseMap } from "../index.js";
import { formatMap } from "./format-map.js";
import { SCALAR_TYPES } from "./scalars.js";

const mapOf = (...parameters) =>
  `[{"version":[0,1,0]},{"name":"r","type":"Root","parameters":[],"components":[` +
  `{"name":"c","type":"C","parameters":[${parameters.join()}],"components":[]}]}]`;
const only = (parameter) => parseMap(mapOf(parameter)).parameters.get("r.c.p");

describe("parseMap", () => {
  it("reads the documented form: no version, no root, and optional keys left out", () => {
    const pump = {
      name: "pump",
      type: "Pump",
      parameters: [{ name: "on", type: "Bool", length: 1 }],
    };
    const map = parseMap(JSON.stringify([pump, { ...pump, name: "fan", components: [] }]));
    expect([...map.parameters.keys()]).toEqual(["pump.on", "fan.on"]);
    expect(map).toMatchObject({ version: undefined, tree: [{ isRoot: false }, { isRoot: false }] });
  });

  it.each(SCALAR_TYPES)("reads %s, alone and as an array", (type) => {
    const fields = type === "Enum" ? '"fields":["a"],' : "";
    expect(only(`{"name":"p","type":"${type}","length":1,${fields}"value":{}}`)).toMatchObject({
      type,
      arrayLength: undefined,
      value: undefined,
    });
    expect(only(`{"name":"p","type":"Array${type}","length":3,${fields}"value":[]}`)).toMatchObject(
      { type, arrayLength: 3, value: undefined },
    );
  });

  it("keeps 64-bit limits and values exact, there and back", () => {
    const text =
      '{"name":"p","type":"ArrayInt64","length":2,"limit_min":-9223372036854775807,"limit_max":9007199254740993,"value":[9007199254740993,0]}';
    expect(only(text)).toMatchObject({
      min: 1n - 2n ** 63n,
      max: 2n ** 53n + 1n,
      value: [2n ** 53n + 1n, 0n],
    });
    expect(formatMap(parseMap(mapOf(text)))).toBe(mapOf(text));
  });

  it("takes what only a real target would send", () => {
    expect(
      only('{"name":"p","type":"Float64","length":1,"limit_min":5.0,"limit_max":null,"value":0.0}'),
    ).toMatchObject({ min: 5, max: undefined, value: 0 });
    expect(
      only('{"name":"p","type":"String","length":6,"value":"héllo"}').arrayLength,
    ).toBeUndefined();
  });

  it("goes far deeper than any real map", () => {
    let component = { name: "c", type: "C", parameters: [{ name: "p", type: "Bool", length: 1 }] };
    for (let depth = 1; depth < 200; depth++)
      component = { ...component, parameters: [], components: [component] };
    expect([...parseMap(JSON.stringify([component])).parameters.keys()]).toEqual([
      `${"c.".repeat(200)}p`,
    ]);
  });

  it.each([
    ['{"name":"p","type":"Float128","length":1}', "type"],
    ['{"name":"","type":"Bool","length":1}', "name"],
    ['{"name":"p","type":"Bool"}', "length"],
    ['{"name":"p","type":"Int8","length":4}', "length"],
    ['{"name":"p","type":"Enum","length":1}', "fields"],
    ['{"name":"p","type":"Enum","length":2,"fields":["a",2]}', "fields[1]"],
    ['{"name":"p","type":"Int8","length":1,"limit_max":300}', "limit_max"],
    ['{"name":"p","type":"Int8","length":1,"limit_min":2,"limit_max":1}', "limit_max"],
    ['{"name":"p","type":"Bool","length":1,"limit_min":0}', "limit_min"],
    ['{"name":"p","type":"ArrayUInt8","length":2,"value":[1]}', "value"],
    ['{"name":"p","type":"ArrayUInt8","length":2,"value":[1,-1]}', "value[1]"],
    ['{"name":"first","type":"Bool","length":1}', "name"],
  ])("gives the path to the fault in %s", (parameter, key) => {
    expect(() => parseMap(mapOf('{"name":"first","type":"Bool","length":1}', parameter))).toThrow(
      expect.objectContaining({
        code: "INVALID_MAP",
        message: expect.stringContaining(`at [1].components[0].parameters[1].${key}: expected`),
      }),
    );
  });

  it.each(["", "[", "{}", "[]", "[1]", '[{"version":[0,1,0]}]', '[{"version":"0.1.0"}]'])(
    "refuses %j",
    (text) => {
      expect(() => parseMap(text)).toThrow(expect.objectContaining({ code: "INVALID_MAP" }));
    },
  );

  it("refuses another major version", () => {
    expect(() => parseMap(mapOf().replace("[0,", "[1,"))).toThrow(
      expect.objectContaining({ code: "VERSION_MISMATCH" }),
    );
  });
});
