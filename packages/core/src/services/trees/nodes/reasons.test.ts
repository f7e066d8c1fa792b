import { expect, it } from "vitest";
import { treeBench } from "../testing/bench.js";

it.each([
  [
    `<Sequence><Do id="a"/>\n<Fallback><AlwaysFailure/>\n<Do name="last" id="b" gives="F"/></Fallback></Sequence>`,
    4,
    "last",
    "it failed, with id=b, gives=F",
  ],
  [
    `<Sequence><ForceSuccess><AlwaysFailure/></ForceSuccess>\n<Inverter><AlwaysSuccess/></Inverter></Sequence>`,
    3,
    "Inverter",
    "its child AlwaysSuccess succeeded",
  ],
  [
    `<Sequence><Script code="t := 51"/><ScriptCondition code="t &lt; 45"/></Sequence>`,
    2,
    "ScriptCondition",
    '"t < 45" is false, with t = 51',
  ],
  [`<ReadSignal device_handle="p/d" signal_id="ph"/>`, 2, "ReadSignal", "p/d/ph has no reading"],
  [`<GetParameter param="rate"/>`, 2, "GetParameter", 'there is no parameter "rate"'],
  [
    `<CallDevice device_handle="p/d" function_name="f" args="[]"/>`,
    2,
    "CallDevice",
    "args must be a JSON object",
  ],
  [
    `<BuildArgsJson arg1_name="n" arg1_type="int64" arg1_num="2.5"/>`,
    2,
    "BuildArgsJson",
    "round() makes an int64",
  ],
  [`<Sequence _failureIf="1"><AlwaysFailure/></Sequence>`, 2, "Sequence", "its _failureIf is true"],
])("a failure of %s is traced to its node", async (xml, line, name, reason) => {
  const { tree } = await treeBench(xml);
  expect(await tree.tick()).toBe("FAILURE");
  expect(tree.failure()).toMatchObject({
    name,
    location: { line },
    reason: expect.stringContaining(reason),
  });
});

it("Log says a message once, until it changes or ten seconds have passed", async () => {
  const said = [];
  const host = { log: ({ level, message }) => said.push(`${level} ${message}`) };
  const { clock, step } = await treeBench(
    `<Sequence>
      <ForceSuccess><Do id="a" gives="SSFS" _onSuccess="ph := 6.5" _onFailure="ph := 7.0"/></ForceSuccess>
      <Log level="warn" message="pH is" value="{ph}"/>
    </Sequence>`,
    { host },
  );
  for (const ms of [1, 1, 1, 9999, 1, 0]) await step().then(() => clock.advance(ms));
  expect(said).toEqual(["warn pH is 6.5", "warn pH is 7", "warn pH is 6.5", "warn pH is 6.5"]);
});
