// What operators and trees may change of a regulator, and what becomes of that when its config changes.
import * as z from "zod";
import type { RegulatorConfig } from "../../model/config/regulators-section.js";

const nonNegative = z.number().min(0).optional();
const settingsSchema = z.object({
  enabled: z.boolean(),
  setpoint: z.number().optional(),
  kp: nonNegative,
  ki: nonNegative,
  kd: nonNegative,
  band: nonNegative,
});

export type Settings = Readonly<z.output<typeof settingsSchema>>;

export const savedRegulatorSchema = z.object({
  id: z.string(),
  wiring: z.string(),
  /** What the config said then, and what was in force. */
  configured: settingsSchema,
  settings: settingsSchema,
  integral: z.number().optional(),
});

export type SavedRegulator = z.output<typeof savedRegulatorSchema>;

/** The names of the settings that tune it. */
export function gainsOf({ pid }: RegulatorConfig): readonly ("kp" | "ki" | "kd" | "band")[] {
  return pid ? ["kp", "ki", "kd"] : ["band"];
}

export function settingsOf({ setpoint, enabled, pid, on_off }: RegulatorConfig): Settings {
  const gains = pid ? { kp: pid.kp, ki: pid.ki ?? 0, kd: pid.kd ?? 0 } : on_off;
  return { enabled: enabled ?? setpoint !== undefined, setpoint, ...gains };
}

/** All that gives a setpoint, a gain and an integral their meaning. */
export function wiringOf({ input, output, acting = "direct", pid }: RegulatorConfig): string {
  const parts = [input, output, acting, pid ? "pid" : "on_off"];
  return JSON.stringify(parts, (_, part: unknown) =>
    typeof part === "bigint" ? Number(part) : part,
  );
}

/** Each saved setting holds, unless the config has since been changed to say otherwise. */
export function carryOver(saved: SavedRegulator, config: RegulatorConfig): Settings {
  const configured = settingsOf(config);
  const isSameWiring = saved.wiring === wiringOf(config);
  const kept = <Key extends keyof Settings>(key: Key): Settings[Key] =>
    (saved.configured[key] === configured[key] ? saved.settings[key] : undefined) ??
    configured[key];
  // One that was switched off stays off, however it is wired now.
  if (!isSameWiring) return { ...configured, enabled: configured.enabled && kept("enabled") };

  const { min_setpoint = -Infinity, max_setpoint = Infinity } = config;
  const wanted = kept("setpoint") ?? NaN;
  const setpoint = wanted >= min_setpoint && wanted <= max_setpoint ? wanted : configured.setpoint;
  const gains = Object.fromEntries(gainsOf(config).map((key) => [key, kept(key)]));
  return { ...gains, setpoint, enabled: kept("enabled") && setpoint !== undefined };
}
