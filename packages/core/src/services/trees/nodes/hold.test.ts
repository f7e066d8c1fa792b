import { describe, expect, it } from "vitest";
import { checkLiterals } from "../check-literals.js";
import { treeBench } from "../testing/bench.js";

const stage = (name: string, hold: string) =>
  `<Sequence name="${name}"><Do id="${name}"/><Hold ${hold} remaining_ms="{left}"/></Sequence>`;
const recipe = (...stages: string[]) =>
  `<SequenceWithMemory>${stages.join("")}</SequenceWithMemory>`;
const RECIPE = recipe(stage("warm", 'minutes="1"'), stage("soak", 'hours="12" seconds="0.5"'));
const SOAK_MS = 12 * 3600e3 + 500;

/** A recipe that is an hour into its second stage. */
async function underWay(xml = RECIPE) {
  const bench = await treeBench(xml);
  await bench.step();
  await bench.clock.advance(60_000);
  await bench.step();
  await bench.clock.advance(3600e3);
  await bench.step();
  return bench;
}

describe("Hold", () => {
  it("counts only the time that it runs, and starts afresh once it has finished", async () => {
    const { tree, clock, step } = await underWay();
    tree.halt();
    await clock.advance(5 * 3600e3);
    expect([await step(), tree.entries().left]).toEqual(["soak → R", BigInt(SOAK_MS - 3600e3)]);
    await clock.advance(SOAK_MS - 3600e3 - 1);
    expect(await step()).toBe("→ R");
    await clock.advance(1);
    expect([await step(), await step(), tree.entries().left]).toEqual(["→ S", "warm → R", 60_000n]);
  });

  it("pauses while a reactive condition fails", async () => {
    const { tree, clock, step } = await treeBench(
      `<ReactiveSequence><Do id="c" gives="SSFS"/><Hold msec="100" elapsed_ms="{t}"/></ReactiveSequence>`,
    );
    for (let tick = 0; tick < 5; tick++) await step().then(() => clock.advance(30));
    expect(tree.entries().t).toBe(60n);
  });

  it.each([
    ["", /needs msec, seconds/],
    ['hours="-1"', /hours must be at least 0/],
    ['hours="{none}"', /finds no double in \{none\}/],
  ])("with %j stops the tree", async (ports, message) => {
    await expect((await treeBench(`<Hold ${ports}/>`)).step()).rejects.toThrow(message);
  });

  it.each([
    [RECIPE, []],
    [RECIPE.replaceAll("SequenceWithMemory", "Sequence"), [/use SequenceWithMemory/]],
    [`<Repeat num_cycles="3"><Hold hours="1"/></Repeat>`, [/counts its rounds from 0/]],
  ])("earns a warning where a pause would repeat it", async (xml, expected) => {
    const warnings = checkLiterals((await treeBench(xml)).tree.nodes(), {});
    expect(warnings.map(({ message }) => message)).toEqual(
      expected.map((one) => expect.stringMatching(one)),
    );
  });
});

describe("a tree's memory", () => {
  async function movedTo(xml: string, from = RECIPE) {
    const saved = (await underWay(from)).tree.memory.save();
    const next = await treeBench(xml);
    return { ...next, misfits: next.tree.memory.restore(saved) };
  }

  it("follows a named step through a change of the tree", async () => {
    const { tree, step, misfits } = await movedTo(
      recipe(stage("rinse", 'msec="1"'), stage("warm", 'minutes="1"'), stage("soak", 'hours="2"')),
    );
    expect(misfits).toEqual({ progress: [], others: [] });
    expect([await step(), tree.entries().left]).toEqual(["soak → R", 3_600_000n]);
  });

  it("takes no unnamed step for another", async () => {
    const unnamed = (xml: string) => xml.replaceAll(/ name="\w+"/g, "");
    const longer = recipe(stage("a", 'msec="1"'), stage("b", 'msec="1"'), stage("c", 'msec="1"'));
    expect((await movedTo(unnamed(RECIPE), unnamed(RECIPE))).misfits.progress).toEqual([]);
    expect((await movedTo(unnamed(longer), unnamed(RECIPE))).misfits.progress).toEqual([
      "/SequenceWithMemory",
      "/SequenceWithMemory/Sequence (2 of 2)/Hold",
    ]);
  });

  it("has what ran once, a pulse's phase, and the entries of subtrees", async () => {
    const xml = (type: string) => `<root BTCPP_format="4" main_tree_to_execute="Main">
      <BehaviorTree ID="Main"><Sequence>
        <RunOnce><Sequence><Do id="dose"/><Script code="big := 9007199254740993"/></Sequence></RunOnce>
        <PeriodicPulseWindow interval_s="7200" active="{on}"/>
        <SubTree ID="Count" by="2" total="{total}"/><${type} param="p" value="{typed}" _skipIf="1"/>
        <RunOnce><Script code="typed = 1"/></RunOnce>
      </Sequence></BehaviorTree>
      <BehaviorTree ID="Count"><Sequence>
        <RunOnce><Script code="n := 0"/></RunOnce><Script code="n += by; total := n"/>
      </Sequence></BehaviorTree></root>`;
    const { tree, step, misfits } = await movedTo(xml("GetParameterBool"), xml("GetParameter"));
    expect([await step(), misfits.others]).toEqual(["→ S", ["{typed}"]]);
    expect(tree.entries()).toEqual({ big: 9007199254740993n, on: false, total: 8n });
  });
});
