// For the tests of an app: time that passes on demand, and a recorded run to check a tree against.
export { VirtualClock, type VirtualClockOptions } from "./base/virtual-clock.js";

export { checkReplay, replayRecording } from "./app/replay/replay.js";
export type { Replay, ReplayCheck, ReplayDifference, ReplayOptions } from "./app/replay/types.js";
