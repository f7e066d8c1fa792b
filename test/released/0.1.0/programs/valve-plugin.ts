import type { ResourceModel, ResourcePlugin } from "bowler-sdk/plugins";

export default {
  types: {
    valve: {
      id: 100,
      sendLength: 1,
      receiveLength: 0,
      pinCounts: [1],
      pinNeeds: () => [["digitalOut"]],
      settings: { widest: { default: 100, min: 1, max: 255, integer: true } },
      configure: ({ settings }): ResourceModel => ({
        command: { value: { type: "number", min: 0, max: Number(settings.widest) } },
        safe: 0,
        codec: () => ({ encode: ({ value }) => Uint8Array.of(Number(value)) }),
      }),
    },
  },
} satisfies ResourcePlugin;
