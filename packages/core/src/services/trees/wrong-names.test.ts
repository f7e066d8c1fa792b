import { describe, expect, it } from "vitest";
import { checkTree } from "./check-tree.js";
import { document, treeBench, treeFile } from "./testing/bench.js";

const OTHERS = `
  <BehaviorTree ID="Wait"><Sleep msec="{delay}"/></BehaviorTree>
  <BehaviorTree ID="Count"><Script code="total := 1"/></BehaviorTree>
  <BehaviorTree ID="Outer"><SubTree ID="Wait" _autoremap="true"/></BehaviorTree>
  <BehaviorTree ID="Pause"><Sleep msec="{delay}"/></BehaviorTree>
  <TreeNodesModel><SubTree ID="Pause">
    <input_port name="delay" default="1"/><input_port name="spare" default="1"/>
  </SubTree></TreeNodesModel>`;

async function warningsOf(nodes: string, others = OTHERS) {
  const warnings = await checkTree(treeFile(document(`<Sequence>${nodes}</Sequence>`, others)), {});
  return warnings.map(({ message }) => message);
}

// prettier-ignore
it.each([
  ['<Script code="enabled := false"/><PeriodicPulseWindow enabled="{enabeld}"/>', 'nothing writes the entry "enabeld"; did you mean "enabled"?'],
  ['<ReadSignal device_handle="p/d" signal_id="s" value="{target}"/><AlwaysSuccess _skipIf="1 ? -tagret : 0"/>', 'nothing writes the entry "tagret"; did you mean "target"?'],
  ['<SetBlackboard output_key="dose" value="1"/><UnsetBlackboard key="does"/>', 'nothing writes the entry "does"; did you mean "dose"?'],
  ['<WasEntryUpdated entry="request"/>', 'nothing writes the entry "request"'],
  ['<Script code="count += 1"/>', 'nothing writes the entry "count"'],
  ['<Script code="delay := 1"/><SubTree ID="Wait"/>', 'nothing writes the entry "delay"'],
  ['<Script code="pause := 1"/><SubTree ID="Wait" delay="{puase}"/>', 'nothing writes the entry "puase"; did you mean "pause"?'],
  ['<SubTree ID="Pause" dealy="500"/>', 'the subtree "Pause" does not use its port "dealy"; did you mean "delay"?'],
  ['<SubTree ID="Count" _autoremp="true"/>', '_autoremp is ignored; did you mean "_autoremap"?'],
  ['<BuildArgsJson arg1_name="a" arg1_type="int" arg1_num="1"/>', 'BuildArgsJson: arg1_type must be one of bool, int64, double, string, found "int"'],
  ['<BuildArgsJson arg1_name="a" arg1_num="1" arg2_bool="true"/>', "BuildArgsJson: the value of arg2 is left out, since there is no arg2_name"],
])("%s earns a warning", async (nodes, warning) => {
  expect(await warningsOf(nodes)).toEqual([warning]);
});

it("a misspelt section of the file earns a warning", async () => {
  expect(await warningsOf("<AlwaysSuccess/>", "<TreeNodeModel/><Notes/>")).toEqual([
    '<TreeNodeModel> is ignored; did you mean "TreeNodesModel"?',
  ]);
});

it.each([
  '<Sleep msec="{late}"/><AlwaysSuccess _post="late := 1"/>',
  '<SubTree ID="Wait" delay="5"/><SubTree ID="Pause" spare="2"/>',
  '<SubTree ID="Outer" delay="5"/>',
  '<SubTree ID="Count" total="{sum}"/><SubTree ID="Outer" delay="{@sum}"/>',
  '<SubTree ID="Count" _autoremap="true"/><WasEntryUpdated entry="total"/>',
  `<Script code="which := 'x'"/><SetBlackboard output_key="{which}" value="1"/><Sleep msec="{x}"/>`,
  `<Script code="code := 'x := 1'"/><Script code="{code}"/><Sleep msec="{x}"/>`,
])("%s earns none", async (nodes) => {
  expect(await warningsOf(nodes)).toEqual([]);
});

describe("a node of the user's own", () => {
  const dose = (values: unknown) => ({
    nodes: {
      Dose: { outputs: { dosed: "double" }, run: ({ output }) => (output(values), "SUCCESS") },
    },
  });

  it.each([
    [{ dosde: 2 }, 'Dose: it has no output "dosde"; did you mean "dosed"?'],
    [new Map([["dosed", 2]]), "Dose: output takes values by name, found a Map"],
  ])("fails the tick if it outputs %o", async (values, message) => {
    const { tree } = await treeBench('<Dose dosed="{ml}"/>', dose(values));
    await expect(tree.tick()).rejects.toMatchObject({
      code: "TREE_TICK_FAILED",
      message: expect.stringContaining(message),
    });
  });

  it("may output a record that holds more than its outputs", async () => {
    const { tree } = await treeBench(
      '<Dose dosed="{ml}"/>',
      dose({ dosed: 2, doses: 1, ok: true }),
    );
    await tree.tick();
    expect(tree.entries()).toEqual({ ml: 2 });
  });

  it("is refused if an input has an unknown type", async () => {
    const nodes = { Dose: { inputs: { ml: "number" }, run: () => "SUCCESS" } };
    await expect(treeBench('<Dose ml="{ml}"/>', { nodes })).rejects.toMatchObject({
      code: "INVALID_ARGUMENT",
      message:
        'the input ml of Dose must have one of the types bool, int64, double, string, found "number"',
    });
  });
});
