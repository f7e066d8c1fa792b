import { describe, expect, it, vi } from "vitest";
import { deferred } from "../../../base/deferred.js";
import { treeBench } from "../testing/bench.js";

const READINGS = {
  count: { type: "int64", value: 3n, quality: "STALE" },
  on: { type: "bool", value: true, quality: "OK" },
  label: { type: "string", value: "x", quality: "UNAVAILABLE" },
};
const PARAMETERS = { gain: 0.5, steps: 2n ** 62n, armed: true, profile: "slow" };
const host = { signal: (_, id) => READINGS[id], parameter: (name) => PARAMETERS[name] };
const signal = (id) => `device_handle="p/d" signal_id="${id}"`;

it.each([
  [`ReadSignal ${signal("count")} value="{v}" quality="{q}"`, "S", { v: 3, q: "STALE" }],
  [`ReadSignal ${signal("on")} value="{v}"`, "S", { v: 1 }],
  [`ReadSignal ${signal("label")} value="{v}"`, "F", {}],
  [`ReadSignal ${signal("none")} value="{v}" quality="{q}"`, "F", { q: "UNAVAILABLE" }],
  [`CheckQuality ${signal("on")}`, "S", {}],
  [`CheckQuality ${signal("count")}`, "F", {}],
  [`CheckQuality ${signal("label")} expected_quality="UNKNOWN"`, "S", {}],
  [`CheckQuality ${signal("none")} expected_quality="nonsense"`, "F", {}],
  ['GetParameter param="gain" value="{=}"', "S", { value: 0.5 }],
  ['GetParameter param="armed" value="{v}"', "F", {}],
  ['GetParameterInt64 param="steps" value="{v}"', "S", { v: 2n ** 62n }],
  ['GetParameterInt64 param="gain"', "F", {}],
  ['GetParameterBool param="armed" value="{v}"', "S", { v: true }],
  ['GetParameterString param="profile" value="{v}"', "S", { v: "slow" }],
  ['CheckBool value="False" expected="0"', "S", {}],
  ['CheckBool value="{unset}"', "F", {}],
  ['BuildArgsJson json="{j}"', "S", { j: "{}" }],
  [
    `BuildArgsJson arg1_name="z" arg1_num="5" arg2_name="n" arg2_type="int64" arg2_num="5.0000000001"
      arg4_name="b" arg4_bool="true" arg6_name="s" arg6_str='a"b' json="{j}"`,
    "S",
    { j: '{"b":true,"n":5,"s":"a\\"b","z":5.0}' },
  ],
  ['BuildArgsJson arg1_name="n" arg1_type="int64" arg1_num="5.5" json="{j}"', "F", {}],
  ['BuildArgsJson arg1_name="n" arg1_num="1" arg1_bool="1" json="{j}"', "F", {}],
  ['BuildArgsJson arg1_name="n" arg1_type="bool" arg1_num="1" json="{j}"', "F", {}],
  ['PeriodicPulseWindow enabled="false" pulse_s="61" active="{a}"', "F", { a: false }],
  ['PeriodicPulseWindow enabled="false" pulse_index="{i}"', "S", { i: -1n }],
  ['RequestedPulseWindow request="{unset}" active="{a}"', "F", { a: false }],
  ['EmitOnChangeOrInterval key="k" keepalive_s="-1"', "F", {}],
  ['EmitOnChangeOrInterval key="k" force="true" reason="{r}"', "S", { r: "force" }],
])("<%s/>", async (element, result, entries) => {
  const { step, tree } = await treeBench(`<${element}/>`, { host });
  expect(await step()).toBe(`→ ${result}`);
  expect(tree.entries()).toEqual(entries);
});

describe("CallDevice", () => {
  const callOf = (args: string, name = "f") =>
    `<CallDevice device_handle="p/d" function_name="${name}" args='${args}' reason="why" error="{e}"/>`;

  it("sends exact arguments", async () => {
    const call = vi.fn(async () => ({}));
    const args = 'json:{"n":9007199254740993,"x":2e1,"s":"12","b":false}';
    const { step } = await treeBench(callOf(args), { host: { call } });
    expect(await step()).toBe("→ S");
    expect(call.mock.calls[0].slice(0, 3)).toEqual([
      "p/d",
      "f",
      { n: 9007199254740993n, x: 20, s: "12", b: false },
    ]);
  });

  it.each(['{"v":1}', "{unset}", "json:[1]", 'json:{"v":null}', "json:{"])(
    "makes no call with %s",
    async (args) => {
      const { step, tree } = await treeBench(callOf(args));
      expect(await step()).toBe("→ F");
      expect(tree.entries().e).toContain("args");
    },
  );

  it("finishes within its tick, even under a reactive parent", async () => {
    const { step } = await treeBench(
      `<ReactiveSequence>${callOf("", "a")}${callOf("{}", "b")}</ReactiveSequence>`,
    );
    expect(await step()).toBe("a b → S");
  });

  it("is withdrawn by a halt, and its late result is discarded", async () => {
    const answer = deferred();
    const call = vi.fn(() => answer.promise);
    const xml = `<TryCatch catch_on_halt="true" _onHalted="halts := 1">${callOf("")}<Do id="next"/>${callOf("")}</TryCatch>`;
    const { tree, trace } = await treeBench(xml, { host: { call } });
    const tick = tree.tick();
    expect(tree.nodes().children.map(({ status }) => status)).toEqual(["RUNNING", "IDLE", "IDLE"]);
    tree.halt();
    answer.resolve();
    expect(await tick).toBeUndefined();
    expect(call).toHaveBeenCalledOnce();
    expect(call.mock.calls[0][3].signal.aborted).toBe(true);
    expect([trace, tree.entries()]).toEqual([[], { halts: 1n }]);
    expect(tree.nodes().children[0]).toMatchObject({ status: "IDLE", lastResult: "HALTED" });
  });
});

/** Ticks at each time with the parameter `n`, and gives the entries in `keys`. */
async function outputsOver(element: string, keys: string[], steps: [ms: number, n?: number][]) {
  let n = 0n;
  const xml = `<Sequence><GetParameterInt64 param="n" value="{n}"/><${element}/></Sequence>`;
  const { tree, clock } = await treeBench(xml, { host: { parameter: () => n } });
  const outputs = [];
  for (const [ms, value = 0] of steps) {
    await clock.advance(ms - clock.now());
    n = BigInt(value);
    await tree.tick();
    tree.halt();
    outputs.push(keys.map((key) => tree.entries()[key]).join(" "));
  }
  return outputs;
}

it("PeriodicPulseWindow keeps its delay and its hourly cap", async () => {
  const element = `PeriodicPulseWindow startup_delay_s="2" interval_s="5" max_pulses_per_hour="360"
    active="{a}" pulse_index="{i}" elapsed_ms="{t}"`;
  expect(
    await outputsOver(element, ["a", "i", "t"], [[100], [2100], [3100], [7100], [12_100]]),
  ).toEqual(["false -1 0", "true 0 2000", "false 0 3000", "false 0 7000", "true 1 12000"]);
});

it("RequestedPulseWindow gives one pulse for each rise, up to its limit", async () => {
  const element =
    'RequestedPulseWindow request="{n}" delay_s="1" max_queued="2" active="{a}" queued="{q}"';
  const steps = [
    [0, 5],
    [10, 9],
    [1010, 9],
    [2010, 9],
    [3010, 3],
    [4010, 3],
    [4020, 4],
  ];
  expect(await outputsOver(element, ["a", "q"], steps)).toEqual([
    "false 0",
    "false 1",
    "true 1",
    "false 0",
    "true 0",
    "false 0",
    "false 0",
  ]);
});

it("EmitOnChangeOrInterval spaces changes and keeps alive", async () => {
  const element =
    'EmitOnChangeOrInterval key="{@k}" keepalive_s="2" min_spacing_ms="100" reason="{r}"';
  const withKey = `SetBlackboard output_key="k" value="{n}"/><${element}`;
  const steps = [
    [0, 1],
    [50, 2],
    [100, 2],
    [2099, 2],
    [2100, 2],
  ];
  expect(await outputsOver(withKey, ["r"], steps)).toEqual([
    "first",
    "hold",
    "changed",
    "hold",
    "keepalive",
  ]);
});

describe("a node of the user's own", () => {
  it("runs beside the tree while its promise is open, and is cut off by a halt", async () => {
    const [first, second] = [deferred(), deferred()];
    const gates = [first, second];
    const Dose = {
      inputs: { ml: "double" },
      outputs: { dosed: "double" },
      async run({ inputs, output, call }) {
        await gates.shift().promise;
        output({ dosed: inputs.ml });
        await call("p/d", "pump");
        return "SUCCESS";
      },
    };
    const { step, tree, clock } = await treeBench('<Dose ml="2.5" dosed="{d}"/>', {
      nodes: { Dose },
    });
    expect(await step()).toBe("→ R");
    tree.halt();
    first.resolve();
    await clock.advance(0);
    expect([await step(), tree.entries()]).toEqual(["→ R", {}]);
    second.resolve();
    await clock.advance(0);
    expect([await step(), tree.entries()]).toEqual(["pump → S", { d: 2.5 }]);
  });

  it("must give a result, and may not take a built-in name", async () => {
    const Bad = { run: () => true };
    await expect((await treeBench("<Bad/>", { nodes: { Bad } })).step()).rejects.toThrow(
      "must return",
    );
    await expect(treeBench("<Sleep/>", { nodes: { Sleep: Bad } })).rejects.toMatchObject({
      code: "TREE_NODE_TAKEN",
    });
  });
});
