import { ApiClient } from "bowler-sdk/client";
import { expect, it } from "vitest";
import { fakeProvider } from "../support/fake.js";
import { outcome } from "../support/machine.js";
import { serve } from "./served.js";

async function connected() {
  const fake = fakeProvider("p");
  const { runtime, url } = await serve({ providers: [fake.entry] });
  fake.forget();
  return { fake, runtime, client: new ApiClient({ url }) };
}

const circular = {};
circular.self = circular;

it.each([
  ["overheat", "overheat"],
  ["overheat", Object.assign(new Error("overheat"), { circular })],
  ["asked for over HTTP", circular],
  ["x".repeat(1000), "x".repeat(3e6)],
])("the client's stop is sent whatever its reason is (%#)", async (text, reason) => {
  const { fake, runtime, client } = await connected();
  await client.emergencyStop(reason);
  expect(fake.ran()).toEqual(["motor.safe_state()"]);
  expect(runtime.safety().latch.reason).toBe(text);
});

it("the client makes no call whose arguments would be lost on the way", async () => {
  const { fake, client } = await connected();
  for (const args of [new Map([["rpm", 1]]), Promise.resolve({ rpm: 1 }), { rpm: NaN }]) {
    expect(await outcome(client.call("p/motor", "start", args))).toBe("INVALID_ARGUMENT");
  }
  expect(fake.ran()).toEqual([]);
});

it("the client sends a date as JSON does", async () => {
  const { runtime, client } = await connected();
  await client.post("/v0/runs", { params: { at: new Date(0) } });
  expect(runtime.runs.current.params).toEqual({ at: "1970-01-01T00:00:00.000Z" });
});
