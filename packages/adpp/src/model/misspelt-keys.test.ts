import { expect, it, onTestFinished } from "vitest";
import { checkProvider } from "../index.js";
import { connect, greeted } from "../testing/pair.js";
import { findMisspeltKey } from "./misspelt-keys.js";

function collectWarnings() {
  const messages: string[] = [];
  const listener = ({ message }: Error) => messages.push(message);
  process.on("warning", listener);
  onTestFinished(() => void process.off("warning", listener));
  return messages;
}

it.each([
  ["timeoutms", true],
  ["timeout_ms", true],
  ["timeout", true],
  ["timeotMs", true],
  ["tiemoutMs", true],
  ["time", false],
  ["timeoutMs", false],
  ["retries", false],
])("takes %s for a misspelt timeoutMs: %s", (key, isMisspelt) => {
  expect(findMisspeltKey({ [key]: 1 }, ["timeoutMs"]) !== undefined).toBe(isMisspelt);
});

it("allows a similar key beside the real one", () => {
  expect(findMisspeltKey({ port: "a", ports: [] }, ["port"])).toBeUndefined();
});

it("refuses a check whose misspelt list of devices would have let it drive them all", async () => {
  await expect(
    checkProvider({ command: "never-run" }, { actuate: true, device: ["lamp"] }),
  ).rejects.toMatchObject({
    code: "INVALID_ARGUMENT",
    message: 'checkProvider has no option "device"; did you mean "devices"?',
  });
});

it("refuses a read that would have answered with other signals than were meant", async () => {
  const client = await greeted({
    id: "d",
    type: "t",
    signals: { a: { type: "bool", read: () => true } },
  });
  await expect(client.readSignals({ deviceId: "d", signalId: "b" })).rejects.toMatchObject({
    code: "INVALID_ARGUMENT",
    message: expect.stringContaining('did you mean "signalIds"?'),
  });
});

it("warns once of a misspelt key in a provider, a device and a measurement, and still serves", async () => {
  const warnings = collectWarnings();
  const signals = { a: { type: "bool", read: () => ({ value: true, qualty: "FAULT" }) } };
  const { client } = connect([{ id: "d", type: "t", signals, function: {}, own: 1 }], {
    redy() {},
  });
  await client.handshake();
  for (let read = 0; read < 2; read++) await client.readSignals({ deviceId: "d" });
  await expect
    .poll(() => warnings)
    .toEqual([
      'provider "test" has the unknown key "redy"; did you mean "ready"?',
      'device "d" has the unknown key "function"; did you mean "functions"?',
      'a measurement of a has the unknown key "qualty"; did you mean "quality"?',
    ]);
});
