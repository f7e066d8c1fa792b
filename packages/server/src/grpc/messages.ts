// The messages of `assets/proto`, as they are received: a field that was not sent has its default.
import type { Source } from "@bowler-sdk/core";
import type { WireSample } from "./data/messages.js";

/** A message as it is sent, where any field may be left out. */
export type Sent<Message> = Message extends Uint8Array | string | number | boolean | null
  ? Message
  : Message extends readonly (infer Item)[]
    ? readonly Sent<Item>[]
    : { readonly [Field in keyof Message]?: Sent<Message[Field]> };

export type Empty = Record<string, never>;

export interface WireProject {
  repoRemote: string;
  revision: string;
  patch: { patch: Uint8Array } | null;
}

export interface WireFile {
  project: WireProject | null;
  path: string;
}

export interface RunRequest {
  requestId: number;
  file: WireFile | null;
  devs: WireProject[];
  environment: Record<string, string>;
  argsJson: string[];
  devRemotes: string[];
  robot: string;
  memoryMb: number;
  stallMs: number;
  debug: { port: number; wait: boolean } | null;
  storage: { sha256: Record<string, string> } | null;
}

export interface TaskUpdate {
  taskId: number;
  progress: number;
  description: string;
}

export interface RequestError {
  requestId: number;
  description: string;
  stacktrace: string;
  code: string;
  tarball: Uint8Array;
}

export interface RunResponse {
  newTask?: { requestId: number; description: string; task: TaskUpdate };
  taskUpdate?: TaskUpdate;
  taskEnd?: {
    taskId: number;
    cause: "TASK_COMPLETED" | "TASK_FAILED" | "TASK_CANCELLED";
    error: string;
  };
  error?: RequestError;
  scriptOutput?: {
    requestId: number;
    output: string;
    json: string;
    tarball: Uint8Array;
    stdout: string;
    stderr: string;
  };
  intermediateOutput?: { requestId: number; stdout: string; stderr: string };
}

export interface SessionClientMessage {
  runRequest?: RunRequest;
  cancelRequest?: { requestId: number; taskId: number };
  confirmationResponse?: { requestId: number; response: "UNANSWERED" | "DENIED" | "ALLOWED" };
  credentialsResponse?: {
    requestId: number;
    basic?: { username: string; password: string };
    oauth?: { token: string };
  };
  filesResponse?: { requestId: number; files: { path: string; data: Uint8Array }[] };
  error?: RequestError;
}

export interface SessionServerMessage extends RunResponse {
  start?: { sessionId: string; keepaliveTimeoutMs: number };
  confirmationRequest?: { requestId: number; description: string };
  credentialsRequest?: { requestId: number; remote: string };
  filesRequest?: { requestId: number; remote: string; runId: number };
  questionWithdrawn?: { requestId: number };
  storageFile?: {
    requestId: number;
    path: string;
    data: Uint8Array;
    last: boolean;
    removed: boolean;
  };
}

export interface WireTriple {
  group: string;
  name: string;
  version: string;
}

export interface WirePlugin extends WireTriple {
  kind: string;
  bundled: boolean;
}

export interface ConnectionMethod {
  simulator?: { plugin: WireTriple | null; optionsJson: string };
  serial?: { path: string; baud: number };
  udp?: string;
  hid?: { vendor: number; product: number; serialNumber: string };
}

export interface LoadRobotRequest {
  file: WireFile | null;
  connection: ConnectionMethod | null;
  id: string;
  neverFlash: boolean;
  overwriteFirmware: string;
}

export interface PolicyDocument {
  version: string;
  statements: {
    actionPolicy?: { allow: boolean; actions: string[]; resources: string[] };
    credentialPolicy?: { credentials: string; scopes: string[] };
  }[];
}

export interface FileTransferContainer {
  start?: { path: string };
  fragment?: { data: Uint8Array; id: number };
  complete?: { ids: number[]; sha3_224: Uint8Array };
  abort?: Empty;
}

export interface KernelStatus {
  version: string;
  compatible: string;
  os: string;
  cpu: string;
  instance: string;
  rolledBack: string;
}

type ServiceCall = [{ perUser: boolean }, { unitPath: string; enabled: boolean }];

/** The kernel's calls that have one request and one response, as `Service.Method`. */
export interface KernelCalls {
  "GitFS.Pull": [WireProject, { commit: string; offline: boolean }];
  "GitFS.ListFiles": [WireProject, { paths: string[]; commit: string; offline: boolean }];
  "GitFS.ClearCache": [Empty, Empty];
  "Hardware.LoadRobot": [LoadRobotRequest, { id: string; devices: string[] }];
  "Hardware.UnloadRobot": [{ id: string }, Empty];
  "PluginManager.List": [WireTriple, { plugins: WirePlugin[] }];
  "PluginManager.Download": [
    WireTriple,
    { plugin: WirePlugin; replacedVersion: string; skippedScripts: string[] },
  ];
  "PluginManager.ClearCache": [Empty, { plugins: WirePlugin[] }];
  "Lifecycle.Keepalive": [Empty, { timeoutMs: number }];
  "Lifecycle.DebugPort": [{ script: string }, { port: number }];
  "DataLogging.ListSources": [Empty, { sources: string[]; details: Source[] }];
  "DisplaySettings.SetAddress": [
    { address: string; token: string; ca: string; insecure: boolean },
    { address: string },
  ];
  "DisplaySettings.GetAddress": [Empty, { address: string }];
  "PolicyService.SetPolicyDocument": [
    PolicyDocument,
    { accepted: boolean; rejectionReason: string },
  ];
  "PolicyService.GetPolicyDocument": [Empty, PolicyDocument];
  "Launcher.UpdateKernel": [
    { path: string; sha3_224: Uint8Array; range: string },
    { version: string },
  ];
  "Launcher.GetStatus": [Empty, KernelStatus];
  "Launcher.InstallService": ServiceCall;
  "Launcher.EnableService": ServiceCall;
  "Launcher.DisableService": ServiceCall;
}

/** Its calls that have one request and a stream of responses. */
export interface KernelStreams {
  "DataLogging.Watch": [{ sourceName: string }, WireSample];
  "GitFS.ReadFile": [WireFile, { data: Uint8Array; offline: boolean }];
  "ScriptHost.RunScript": [RunRequest, RunResponse];
}

/** Every method, with its request and its response. */
export interface KernelMethods extends KernelCalls, KernelStreams {
  "Display.Push": [{ samples: WireSample[] }, Empty];
  "ScriptHost.Session": [SessionClientMessage, SessionServerMessage];
  "Launcher.TransferNewKernel": [FileTransferContainer, { sha3_224: Uint8Array; path: string }];
}
