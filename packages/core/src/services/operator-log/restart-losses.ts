import type { OpenWork } from "./log-file.js";

/** What the machine had when it last ran, and has no more, as parts of a sentence. */
export function lossesOfRestart(before: OpenWork, now: OpenWork, wasKilled: boolean): string[] {
  const settings = Object.entries(before.settings)
    .filter(([name, value]) => now.settings[name] !== value)
    .map(([name, value]) => `${name}, which was ${value}, is as the runtime file has it`);
  if (before.openRun === undefined || before.openRun === now.openRun) return settings;
  const fate = wasKilled ? "was abandoned" : "ended with the shutdown";
  return [`the run ${before.openRun} ${fate}`, ...settings];
}
