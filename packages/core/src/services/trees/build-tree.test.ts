import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { describeWith, samplePath, samples } from "../../../../../test/support/needs.js";
import { brief, document, treeBench } from "./testing/bench.js";

const faultsOf = (xml: string, files = {}) =>
  treeBench(xml, { files }).then(
    () => [],
    (error) => error.details.faults.map(brief),
  );
const subtree = (id: string, body: string) => `<BehaviorTree ID="${id}">${body}</BehaviorTree>`;

it("reads XML as Groot and people write it", async () => {
  const { step, warnings } = await treeBench(`<?xml version="1.0" encoding="UTF-8"?>
<!-- <not> a tree -->
<root BTCPP_format="4">
  <BehaviorTree>
    <Control ID="Sequence" name='top' _description="text" _skipIf="">
      <ScriptCondition code="1 < 2 && 2 &gt; 1 &amp;&amp; '&#x41;' == '&#65;'" />
      <PeriodicPulseWindow now_ms="" active=""/>
      <Action ID="Do" id = "a&quot;"></Action >
    </Control>
  </BehaviorTree>
  <TreeNodesModel><Action ID="Do" editable="true"><input_port name="id">Text</input_port></Action></TreeNodesModel>
</root>`);
  expect([await step(), warnings]).toEqual(['a" → S', []]);
});

it("reports every fault at once, with its place", async () => {
  expect(
    await faultsOf(`<Sequence>
<Slep/>
<Sleep msecs="1"/>
<Sleep msec="soon"/>
<Inverter/>
<Script code="1 +"/>
<SubTree ID="Mian"/>
<ReadSignal value="{v}"/><Sleep msec="{v}"/>
</Sequence>`),
  ).toEqual([
    '3:1: unknown node type "Slep"; did you mean "Sleep"?',
    '4:8: Sleep has no port "msecs"; did you mean "msec"?',
    '5:8: msec: expected a value of type int64 or an {entry}, found "soon"',
    "6:1: Inverter needs exactly one child, but has 0",
    "7:9: code: expected a value, found the end",
    '8:1: there is no tree "Mian"; did you mean "Main"?',
    "9:33: this port is of type int64, but an earlier one made {v} double",
  ]);
});

const leaf = "<AlwaysSuccess/>";
const doubling = Array.from({ length: 40 }, (_, i) =>
  subtree(`T${i}`, `<Sequence>${`<SubTree ID="T${i + 1}"/>`.repeat(2)}</Sequence>`),
);
it.each([
  ["<Sequence>", "expected </Sequence>"],
  ["<Sleep msec=5/>", "in quotes"],
  ['<Sleep msec="1" msec="2"/>', "duplicate attribute"],
  ['<Sleep msec="-1"/>', "at least 0"],
  ['<Sleep ID="x"/>', "takes no ID"],
  [`<Sleep>${leaf}</Sleep>`, "takes no children"],
  ["<Fallback/>", "needs children"],
  [`<SequenceStar>${leaf}</SequenceStar>`, "calls it SequenceWithMemory"],
  [leaf + leaf, "exactly one child"],
  ["<Inverter>".repeat(100_000), "levels deep"],
  ['<SubTree ID="Main"/>', "contains itself"],
  [
    `<ReactiveSequence>${`<AsyncSequence>${leaf}</AsyncSequence>`.repeat(2)}</ReactiveSequence>`,
    "only one",
  ],
  [`<root>${subtree("A", leaf)}${subtree("B", leaf)}</root>`, "must choose among A, B"],
  [document(leaf, subtree("Sleep", leaf)), "node type's name"],
  [document(leaf, '<include path="t.xml"/>'), "including itself"],
  [document(leaf, '<include path="gone.xml"/>'), "was not found"],
  [
    document(`<Sequence>${'<SubTree ID="A" name="n"/>'.repeat(2)}</Sequence>`, subtree("A", leaf)),
    "this name",
  ],
  [document('<SubTree ID="T0"/>', doubling.join("") + subtree("T40", leaf)), "exceeds"],
])("refuses tree %#", async (xml, message) => {
  expect((await faultsOf(xml)).join("\n")).toContain(message);
});

it("warns of what loads but is probably a mistake", async () => {
  const body =
    '<Sequence _skipif="1"><Sleep msec="2.9"/><Sleep/><Script code="1 || 0 && 0"/></Sequence>';
  const { warnings } = await treeBench(document(body, subtree("Spare", "<Nope/>")));
  expect(warnings).toEqual(
    [
      'did you mean "_skipIf"',
      "whole number 2",
      'lacks its port "msec"',
      "add parentheses",
      "not used",
    ].map((text) => expect.stringContaining(text)),
  );
});

describe("a subtree", () => {
  const inner = subtree("In", `<Script code="a := 'in'; _own := 1; @top := 1"/>`);
  it.each([
    ["", { top: 1n }],
    ['a="{x}"', { x: "in", top: 1n }],
    ['a="{=}"', { a: "in", top: 1n }],
    ['_autoremap="true"', { a: "in", top: 1n }],
    ['_autoremap="true" a="text"', { top: 1n }],
  ])("with %j shares %o", async (attributes, entries) => {
    const { tree } = await treeBench(document(`<SubTree ID="In" ${attributes}/>`, inner));
    await tree.tick();
    expect(tree.entries()).toEqual(entries);
  });

  it("comes from an include, with the defaults of its model, and reaches the machine", async () => {
    const model =
      '<TreeNodesModel><SubTree ID="In"><input_port name="f" default="g"/></SubTree></TreeNodesModel>';
    const files = {
      "lib/a.xml": '<root BTCPP_format="4"><include path="b.xml"/></root>',
      "lib/b.xml": `<root BTCPP_format="4">${subtree("In", '<CallDevice device_handle="p/d" function_name="{f}"/>')}${model}</root>`,
    };
    const xml = document(
      '<Sequence><SubTree ID="In"/><SubTree ID="In" f="h"/></Sequence>',
      '<include path="lib\\a.xml"/>',
    );
    expect(await (await treeBench(xml, { files })).step()).toBe("g h → S");
    files["lib/b.xml"] = files["lib/b.xml"].replace(' default="g"', "");
    expect(await faultsOf(xml, files)).toEqual([expect.stringContaining('needs its port "f"')]);
  });
});

describeWith([samples], "Anolis's own trees", () => {
  it.each([
    ["test_noop.xml", "OK", "→ S"],
    ["demo.xml", "OK", "set_setpoint set_setpoint → S"],
    ["demo.xml", "STALE", "→ F"],
  ])("%s with a reading that is %s", async (name, quality, expected) => {
    const host = { signal: () => ({ type: "double", value: 25, quality }) };
    const { step, warnings } = await treeBench(
      readFileSync(samplePath("anolis/trees", name), "utf8"),
      { host },
    );
    expect([await step(), warnings]).toEqual([expected, []]);
  });
});
