import { defineComponent, defineTarget, type TargetDefinition } from "bowler-sdk/vloop";

export const MEMORY = "converter.mem";

export const converter: TargetDefinition = defineTarget({
  components: {
    loop: defineComponent({
      parameters: {
        kp: { type: "Float32" },
        ticks: { type: "UInt64" },
        mode: { type: "Enum", choices: ["off", "current"] },
        taps: { type: "Float64", arrayLength: 2 },
        label: { type: "String" },
        enabled: { type: "Bool" },
      },
    }),
  },
});

/** A value for each parameter, none of which is one that was stored. */
export const OTHER_VALUES = {
  "root.loop.kp": 0,
  "root.loop.ticks": 0n,
  "root.loop.mode": "off",
  "root.loop.taps": [0, 0],
  "root.loop.label": "",
  "root.loop.enabled": false,
};
