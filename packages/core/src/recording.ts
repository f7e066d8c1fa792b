// Reading, exporting and replaying stored recordings. A runtime makes them with `data.record`.
export {
  describeRecording,
  exportRecording,
  readRecording,
} from "./services/recording/stored-recordings.js";
export type {
  ExportOptions,
  ReadOptions,
  RecordingInfo,
} from "./services/recording/reading-types.js";
export type { RecordedProvider, Sample, SourceType } from "./services/recording/types.js";

export { checkReplay, replayRecording } from "./app/replay/replay.js";
export type { Replay, ReplayCheck, ReplayDifference, ReplayOptions } from "./app/replay/types.js";
export type { TreeCall } from "./services/trees/tree-step.js";
