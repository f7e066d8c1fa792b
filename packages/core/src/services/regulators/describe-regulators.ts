import { REGULATORS, type RegulatorConfig } from "../../model/config/regulators-section.js";
import type { Device } from "../../model/device.js";
import { describeDevice, type DeviceOutline } from "../signals/describe.js";
import { gainsOf } from "./settings.js";

/** The device of each entry. `devices` give the units, and a name that they lack gives none. */
export function describeRegulators(
  section: readonly RegulatorConfig[],
  devices: readonly Device[],
): Device[] {
  return section.map((config) => {
    const { id, input, output } = config;
    const unit = devices
      .filter(({ handle }) => input.startsWith(`${handle}/`))
      .flatMap(({ handle, signals }) =>
        signals.filter((own) => input === `${handle}/${own.id}`),
      )[0]?.unit;
    const outputUnit = devices
      .find(({ handle }) => handle === output.device_handle)
      ?.functions.find(({ name }) => name === output.function_name)
      ?.args.find(({ name }) => name === output.arg)?.unit;
    return describeDevice({
      providerId: REGULATORS,
      id,
      type: "bowler.regulator",
      label: id,
      tags: {
        "bowler.input": input,
        "bowler.output": `${output.device_handle}/${output.function_name}`,
      },
      signals: [
        { id: "setpoint", type: "double", unit: unit ?? "" },
        { id: "output", type: "double", unit: outputUnit ?? "", description: "What it asks for" },
        { id: "enabled", type: "bool" },
        { id: "state", type: "string", description: "off, waiting or regulating" },
        { id: "reason", type: "string", description: "Why it is off or waiting" },
        ...gainsOf(config).map((gain) => ({ id: gain, type: "double" as const })),
      ],
      functions: functionsOf(config, unit ?? ""),
    });
  });
}

function functionsOf(config: RegulatorConfig, unit: string): DeviceOutline["functions"] {
  const { pid, min_setpoint: min, max_setpoint: max } = config;
  const number = { type: "double", min: 0 } as const;
  const gains = gainsOf(config).map((name) => ({ ...number, name, required: false }));
  const first = {
    name: "output",
    type: "double",
    required: false,
    description: "To begin at",
  } as const;
  return [
    {
      name: "set_setpoint",
      description: "Sets the value to hold",
      args: [{ name: "value", type: "double", unit, min, max }],
    },
    { name: "enable", description: "Begins to regulate", args: pid ? [first] : [] },
    { name: "disable", description: "Ends regulation, and makes the output safe" },
    pid
      ? { name: "set_gains", description: "Changes those that are given", args: gains }
      : {
          name: "set_band",
          description: "Sets the band's whole width",
          args: [{ ...number, name: "band", unit }],
        },
    {
      name: "safe_state",
      description: "As disable, but never refused",
      safetyProfile: "safe_state",
    },
  ];
}
