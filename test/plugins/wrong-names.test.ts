import { openPluginManager } from "bowler-sdk";
import { checkPlugin } from "bowler-sdk/plugins";
import { expect, it } from "vitest";

const ESP32 = "@bowler-sdk/bowler-plugin-device-esp32";
const board = (pin = {}, rest = {}) => ({
  types: {
    mini: { label: "Mini", pins: [{ number: 3, abilities: ["digitalOut"], ...pin }], ...rest },
  },
});

it.each([
  ["INVALID_ARGUMENT", 'did you mean "name"', (manager) => manager.list({ nmae: "x" })],
  [
    "INVALID_FILTER",
    "the group and the name separately",
    (manager) => manager.list({ name: ESP32 }),
  ],
  ["INVALID_FILTER", "cannot be listed by kind", (manager) => manager.list({ kind: "device" })],
  [
    "INVALID_ARGUMENT",
    'did you mean "frozen"',
    (manager) => manager.load(ESP32, "device", { frozn: true }),
  ],
  [
    "INVALID_ARGUMENT",
    'did you mean "allowScripts"',
    (manager) => manager.install("./none", { allowScript: [] }),
  ],
  ["WRONG_PLUGIN_KIND", 'no kind of plugin "devise"', () => checkPlugin("devise", board())],
  [
    "INVALID_ARGUMENT",
    'no rule "device.pin"',
    () => checkPlugin("device", board(), { waive: ["device.pin"] }),
  ],
  [
    "INVALID_ARGUMENT",
    'did you mean "target"',
    () => checkPlugin("device", board(), { traget: {} }),
  ],
])("refuses with %s: %s", async (code, text, use) => {
  await expect(use(openPluginManager())).rejects.toMatchObject({
    code,
    message: expect.stringContaining(text),
  });
});

it("lists by a group with its @, and by a plugin that was listed before", async () => {
  const manager = openPluginManager();
  const found = await manager.list({ group: "@bowler-sdk", name: ".*esp32" });
  expect(found).toMatchObject([{ name: "bowler-plugin-device-esp32" }]);
  expect(await manager.list(found[0])).toEqual(found);
});

const sensor = (codec) => ({
  types: {
    switch: {
      id: 20,
      sendLength: 0,
      receiveLength: 1,
      pinCounts: [1],
      pinNeeds: () => [["digitalIn"]],
      configure: () => ({
        readings: { value: { type: "boolean" } },
        codec: () => ({ decode: () => ({}), ...codec }),
      }),
    },
  },
});

it.each([
  ["device", "reservedFor", board({ reserved_for: "the serial link" })],
  ["device", "judge", board({}, { jugde: () => [] })],
  ["resource", "halt", sensor({ hatl() {} })],
])("the kit of a %s fails a misspelt %s, which loading ignores", async (kind, meant, plugin) => {
  const { results } = await checkPlugin(kind, plugin);
  expect(results.filter(({ outcome }) => outcome === "fail")).toMatchObject([
    { rule: `${kind}.keys`, detail: expect.stringContaining(`did you mean "${meant}"?`) },
  ]);
});
