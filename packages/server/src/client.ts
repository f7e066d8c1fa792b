// What runs in a browser as well as in Node.
export { ApiClient, type ApiClientOptions } from "./client/api-client.js";
export { ApiError, type ApiErrorCode } from "./client/api-error.js";
export type {
  ApiHistory,
  ApiHistoryBucket,
  ApiHistoryQuery,
  ApiParameter,
  ApiRun,
  ApiRunData,
  ApiRunDataOptions,
  ApiTime,
} from "./client/data-types.js";
export type {
  ApiLimb,
  ApiMove,
  ApiMoveOptions,
  ApiMoveTarget,
  ApiMoveThroughOptions,
  ApiMoveTipOptions,
} from "./client/limb-types.js";
export type { ApiMesh } from "./client/mesh-format.js";
export type {
  ApiArgumentValues,
  ApiCallOptions,
  ApiCallParameters,
  ApiDeclaration,
  ApiHandle,
  ApiJointName,
  ApiLimbHandle,
  ApiMemberName,
  ApiTypedReading,
  ApiTypedResult,
} from "./client/machine-types.js";
export type {
  ApiAlarm,
  ApiArgument,
  ApiCallResult,
  ApiCapabilities,
  ApiDevice,
  ApiDeviceState,
  ApiEvent,
  ApiEventFilter,
  ApiEventName,
  ApiFunction,
  ApiReading,
  ApiStopReport,
  ApiValue,
  ApiVariable,
  ApiVariableValue,
} from "./client/types.js";

// For our other packages alone.

/** @internal */
export { stringifyJson } from "./client/json.js";
