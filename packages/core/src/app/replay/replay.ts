// Each loads only when it is called.
import type { OptionKeys } from "../../base/option-keys.js";
import { checkConfigOptions } from "../check-options.js";
import { RecordedState } from "./recorded-state.js";
import type { Mirror, Replay, ReplayCheck, ReplayOptions } from "./types.js";

const REPLAY_KEYS: OptionKeys<ReplayOptions> = {
  config: true,
  log: true,
  onEvent: true,
  treeNodes: true,
  signal: true,
  time: true,
};

/**
 * Serves a recording as the providers of a runtime, so that apps, trees and the console run against
 * it unchanged. The recorded mode changes, parameters and stops happen again.
 *
 * @example
 * ```ts
 * import { replayRecording } from "bowler-sdk/recording";
 *
 * const replay = await replayRecording("run.mcap", { time: "virtual" });
 * await replay.advance(60_000);
 * console.log(replay.runtime.state.signal("sim0/tempctl0", "tc1_temp")); // a minute into the run
 * await replay.runtime.stop();
 * ```
 */
export async function replayRecording(file: string, options: ReplayOptions = {}): Promise<Replay> {
  checkConfigOptions("replayRecording", options, REPLAY_KEYS);
  return (await import("./player.js")).Player.start(file, options);
}

/**
 * Runs the config's tree against a recording's readings and operator actions, at the recorded
 * ticks, and finds its first call that differs from the recorded ones.
 *
 * @example
 * ```ts
 * import { checkReplay } from "bowler-sdk/testing";
 * import { expect } from "vitest";
 *
 * const { difference } = await checkReplay("run.mcap", { config: "bowler.yaml" });
 * expect(difference?.message).toBeUndefined();
 * ```
 */
export async function checkReplay(
  file: string,
  options: Pick<ReplayOptions, "config" | "treeNodes" | "log" | "signal">,
): Promise<ReplayCheck> {
  checkConfigOptions("checkReplay", options, REPLAY_KEYS);
  return (await import("./tree-check.js")).checkTree(file, options);
}

/** Starts an empty runtime that comes to show whichever machine's samples it is given. */
export async function startMirror(
  options: Pick<ReplayOptions, "config" | "log" | "signal"> = {},
): Promise<Mirror> {
  const state = new RecordedState();
  state.isLive = true;
  return (await import("./mirror.js")).SampleMirror.start(state, options);
}
