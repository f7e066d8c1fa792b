export { VloopError, type VloopErrorCode } from "./errors.js";
export { parseValue } from "./json.js";
export { formatValue } from "./map/format-value.js";

export { generateTypes } from "./map/generate-types.js";
export type {
  Component,
  Parameter,
  ParameterMap,
  ParameterValue,
  ParameterValues,
  ScalarType,
  ScalarValue,
} from "./map/model.js";
export { parseMap } from "./map/parse-map.js";

export {
  formatPreset,
  validateParameter,
  validatePreset,
  type PresetProblem,
} from "./commands/preset.js";
export type { VersionForm } from "./commands/records.js";

export { type ParameterState, type ParameterStatus } from "./client/parameter-table.js";
export type { SetOptions, TargetPhase, VloopClientOptions, VloopEvent } from "./client/options.js";
export { VloopClient } from "./client/vloop-client.js";
export type { MemoryOptions } from "./memory/memory.js";

export type { ComponentCheck } from "./map/checks.js";
export { defineComponent, defineTarget } from "./target/declare.js";
export type {
  ComponentDeclaration,
  DeclaredValue,
  ParameterDeclaration,
  TargetDefinition,
} from "./target/declare.js";
export type { TargetEvent } from "./target/parameter-store.js";
export { ReferenceTarget, type ReferenceTargetOptions } from "./target/reference-target.js";

// For our other packages alone.

/** @internal */
export { limitsOf, shortestFloat32 } from "./map/scalars.js";
/** @internal */
export { foresee, type Outlook } from "./client/outlook.js";
/** @internal */
export { statesIn } from "./client/parameter-table.js";
