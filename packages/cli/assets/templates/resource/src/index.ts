import type { ResourcePlugin, ResourceType } from "bowler-sdk/plugins";

/** A relay on one pin. Its other half, which runs on the board, is firmware/relay.c. */
const relay: ResourceType = {
  // From 12 to 254. If another plugin has the same, one of the two gets another on the board.
  id: 100,
  sendLength: 1,
  receiveLength: 0,
  pinCounts: [1],
  pinNeeds: () => [["digitalOut"]],
  settings: { active_low: { default: false, description: "Whether a low level closes it" } },
  firmware: { portable: new URL("../firmware/relay.c", import.meta.url) },
  configure: ({ settings }) => ({
    command: { value: { type: "boolean", description: "Whether it is closed" } },
    safe: false,
    codec: () => ({
      encode: ({ value }) => Uint8Array.of(value === settings.active_low ? 0 : 1),
    }),
  }),
};

const plugin: ResourcePlugin = { types: { relay } };

export default plugin;
