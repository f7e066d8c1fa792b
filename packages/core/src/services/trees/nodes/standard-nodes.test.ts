import { describe, expect, it } from "vitest";
import { treeBench } from "../testing/bench.js";

/** `a:RS` is a leaf that gives RUNNING and then SUCCESS; `a:K` is always skipped. */
const expand = (xml: string) =>
  xml.replace(/\b([a-z]):([SFRK]+)\b/g, (_, id, gives) =>
    gives === "K" ? `<Do id="${id}" _skipIf="1"/>` : `<Do id="${id}" gives="${gives}"/>`,
  );
const node = (head: string, children: string) => `<${head}>${children}</${head.split(" ")[0]}>`;

describe.each([
  ["Sequence", "a:S b:RS c:S", ["a b → R", "b c → S", "a b c → S"]],
  ["Sequence", "a:K b:F c:S", ["b → F", "b → F"]],
  ["Sequence", "a:K b:K", ["→ K"]],
  ["Fallback", "a:F b:RF c:S", ["a b → R", "b c → S"]],
  ["Fallback", "a:F b:K", ["a → F"]],
  ["SequenceWithMemory", "a:S b:FS c:S", ["a b → F", "b c → S", "a b c → S"]],
  ["ReactiveSequence", "a:SSF b:R", ["a b → R", "a b → R", "a !b → F"]],
  ["ReactiveSequence", "a:SR b:R", ["a b → R", "a !b → R"]],
  ["ReactiveSequence", `a:S ${node("AsyncSequence", "b:S c:S")}`, ["a b a c → S"]],
  ["ReactiveSequence", `a:S ${node("AsyncFallback", "b:RF c:F")}`, ["a b → R", "a b c → F"]],
  [
    "ReactiveSequence",
    `a:SSFS ${node("SequenceWithMemory", "b:S c:R")}`,
    ["a b a c → R", "a !c → F", "a c → R"],
  ],
  ["ReactiveFallback", "a:FS b:R", ["a b → R", "a !b → S"]],
  ["Parallel", "a:S b:RS", ["a b → R", "b → S"]],
  ["Parallel", "a:R b:F c:S", ["a b !a → F"]],
  ["Parallel", "a:K b:S", ["b → S"]],
  ['Parallel success_count="1"', "a:R b:S c:S", ["a b !a → S"]],
  ['Parallel success_count="2" failure_count="3"', "a:F b:F c:S", ["a b → F"]],
  ['Parallel success_count="1"', "a:K b:K", ["→ K"]],
  ["ParallelAll", "a:F b:RS", ["a b → R", "b → F"]],
  ['ParallelAll max_failures="2"', "a:F b:S c:K", ["a b → S"]],
  ["IfThenElse", "a:RSF b:RS c:S", ["a → R", "a b → R", "b → S", "a c → S"]],
  ["IfThenElse", "a:F b:S", ["a → F"]],
  ["WhileDoElse", "a:SFS b:R c:R", ["a b → R", "a !b c → R", "a !c b → R"]],
  ['Switch2 variable="2.0" case_1="2.5" case_2="2"', "a:S b:S c:S", ["b → S"]],
  ['Switch2 variable="{unset}" case_1="x" case_2="y"', "a:S b:S c:F", ["c → F"]],
  ["TryCatch", "a:S b:F c:S d:RS", ["a b d → R", "d → F"]],
  ["TryCatch", "a:S b:S", ["a → S"]],
  [
    "ReactiveSequence",
    `a:SF ${node('TryCatch catch_on_halt="true"', "b:R c:R")}`,
    ["a b → R", "a !b c !c → F"],
  ],
  ["Inverter", "a:SFR", ["a → F", "a → S", "a → R"]],
  ["ForceSuccess", "a:F", ["a → S"]],
  ["ForceFailure", "a:S", ["a → F"]],
  ["Inverter", "a:K", ["→ K"]],
  ['Repeat num_cycles="3"', "a:SRSSF", ["a a → R", "a a → S", "a → F"]],
  ['Repeat num_cycles="0"', "a:F", ["→ S"]],
  ['RetryUntilSuccessful num_attempts="2"', "a:FFFS", ["a a → F", "a a → S"]],
  ["KeepRunningUntilFailure", "a:SSF", ["a → R", "a → R", "a → F"]],
  ["RunOnce", "a:RF", ["a → R", "a → F", "→ K"]],
  ['RunOnce then_skip="false"', "a:F", ["a → F", "→ F"]],
  ['Precondition if="0" else="SUCCESS"', "a:F", ["→ S"]],
  [
    'LoopString queue="x;y" value="{v}"',
    '<Do id="{v}" gives="RS"/>',
    ["x → R", "x → R", "y → R", "→ S", "x → R"],
  ],
  ['LoopInt queue="1;2" if_empty="FAILURE"', "a:SF", ["a → R", "a → F"]],
  [
    "Sequence",
    `${node("RunOnce", '<Script code="n := 1"/>')} ${node('SkipUnlessUpdated entry="n"', "a:S")}`,
    ["a → S", "→ K"],
  ],
  ['WaitValueUpdate entry="{n}"', "a:S", ["→ R"]],
  [
    "Sequence",
    '<SetBlackboard output_key="n" value="1"/><WasEntryUpdated entry="n"/>',
    ["→ S", "→ S"],
  ],
  [
    "Sequence",
    '<SetBlackboard output_key="n" value="x"/><UnsetBlackboard key="n"/><Do id="{n}"/>',
    ["→ F"],
  ],
  ["Sequence", '<Do id="a" _failureIf="1" _successIf="1"/>', ["→ F"]],
  [
    "Sequence",
    `<Do id="a" _successIf="1" _onSuccess="s := 'x'" _post="s += 'y'"/><Do id="{s}"/>`,
    ["xy → S"],
  ],
  [
    "Sequence",
    `<Script code="n := 0"/><ReactiveSequence><Script code="n += 1"/><Do id="a" gives="R" _while="n < 2" _onHalted="s := 'h'"/></ReactiveSequence><Do id="{s}"/>`,
    ["a → R", "!a h → S"],
  ],
])("%s", (head, children, ticks) => {
  it(`with ${children}`, async () => {
    const { step } = await treeBench(expand(node(head, children)));
    for (const expected of ticks) expect(await step()).toBe(expected);
  });
});

describe("time", () => {
  it("Timeout halts its child when the time is up, and fails at the next tick", async () => {
    const { step, clock, trace } = await treeBench(expand(node('Timeout msec="50"', "a:R")));
    expect(await step()).toBe("a → R");
    await clock.advance(49);
    expect(trace).toEqual([]);
    await clock.advance(1);
    expect(trace).toEqual(["!a"]);
    expect([await step(), await step()]).toEqual(["!a → F", "a → R"]);
  });

  it("Delay and Sleep wait anew after a halt", async () => {
    const xml = node('Delay delay_msec="30"', node("Sequence", 'a:S <Sleep msec="20"/>'));
    const { step, clock, tree } = await treeBench(expand(xml));
    await step();
    await clock.advance(29);
    tree.halt();
    const ticks = [];
    for (const ms of [1, 29, 1, 19, 1]) {
      await clock.advance(ms);
      ticks.push(await step());
    }
    expect(ticks).toEqual(["→ R", "→ R", "a → R", "→ R", "→ S"]);
  });
});

it("Precondition is tested again after a halt, but not while its child runs", async () => {
  const guarded = node('Precondition if="ok"', node("Sequence", '<Script code="ok = 0"/> a:R'));
  const xml = node("Sequence", node("RunOnce", '<Script code="ok := 1"/>') + guarded);
  const { step, tree } = await treeBench(expand(xml));
  expect([await step(), await step()]).toEqual(["a → R", "a → R"]);
  tree.halt();
  expect(await step()).toBe("!a → F");
});

it("an endless instant loop returns to the tick loop", async () => {
  const { step } = await treeBench(node('Repeat num_cycles="-1"', "<AlwaysSuccess/>"));
  expect(await step()).toBe("→ R");
});

it.each([
  ["IfThenElse", "a:S", "needs 2 or 3 children"],
  ["IfThenElse", "a:K b:S", "condition was skipped"],
  ['Parallel success_count="3"', "a:S", "only 1 children"],
  ["Repeat", "a:S", "num_cycles is missing"],
  ['Timeout msec="{t}"', "a:S", "finds no int64 in {t}"],
])("%s throws with its place", async (head, children, message) => {
  const { step } = await treeBench(expand(node(head, children)));
  await expect(step()).rejects.toMatchObject({
    code: "TREE_TICK_FAILED",
    message: expect.stringContaining(message),
    location: { line: 2 },
  });
});
