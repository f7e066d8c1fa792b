export { checkHttpConfig, serveHttp } from "./http/serve-http.js";
export type { HttpOptions, HttpServer } from "./http/types.js";

export { generateTypes } from "./typings/generate-types.js";

export * from "./client.js";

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
