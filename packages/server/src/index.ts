export { checkHttpConfig, serveHttp } from "./http/serve-http.js";
export type { HttpOptions, HttpServer } from "./http/types.js";

export { generateTypes } from "./typings/generate-types.js";

export { ApiClient, type ApiClientOptions } from "./client/api-client.js";
export { ApiError, type ApiErrorCode } from "./client/api-error.js";
export type {
  ApiArgumentValues,
  ApiCallOptions,
  ApiCallParameters,
  ApiDeclaration,
  ApiHandle,
  ApiMemberName,
  ApiTypedReading,
  ApiTypedResult,
} from "./client/machine-types.js";
export type {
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

export { checkKernelAccess, serveKernel } from "./grpc/serve-kernel.js";
export type { KernelAccess, KernelEnding, KernelOptions, KernelServer } from "./grpc/types.js";
export { connectKernel } from "./grpc/client/connect-kernel.js";
export type {
  KernelClient,
  KernelClientOptions,
  KernelScriptOptions,
  TransferOptions,
} from "./grpc/client/types.js";
export type { WireSample, WireTime, WireValue } from "./grpc/data/messages.js";
export { serveDisplay } from "./grpc/display/serve-display.js";
export type { DisplayOptions, DisplayServer } from "./grpc/display/types.js";
export { updateKernel, type UpdateOptions } from "./grpc/client/update-kernel.js";
export type {
  KernelCalls,
  KernelStatus,
  KernelStreams,
  Sent,
  WireConnection,
  WireError,
  WireFile,
  WirePlugin,
  WirePolicy,
  WireProject,
  WireRunRequest,
  WireRunResponse,
  WireTaskUpdate,
  WireTriple,
} from "./grpc/messages.js";

// For our other packages alone.

/** @internal */
export { stringifyJson } from "./client/json.js";
