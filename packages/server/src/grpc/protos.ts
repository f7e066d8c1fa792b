import { readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import type { MethodDefinition } from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";

/** It bounds the files of one dev'd library. */
export const MAX_MESSAGE_BYTES = 64 * 2 ** 20;
/** Well under the 4 MB that other clients take by default. */
export const CHUNK_BYTES = 2 ** 18;
export const SESSION_KEY = "bowler-session";
export const CODE_KEY = "bowler-code";

/** For both ends. The pings detect a peer that vanished without closing the connection. */
export const CHANNEL_OPTIONS = {
  "grpc.max_receive_message_length": MAX_MESSAGE_BYTES,
  "grpc.keepalive_time_ms": 5000,
  "grpc.keepalive_timeout_ms": 10_000,
};

export type Definition = MethodDefinition<unknown, unknown>;

/** Their 64-bit integers are readings, which a double would round. */
const EXACT_FILES = ["data_logging.proto", "display_server.proto"];

let definitions: Map<string, Definition> | undefined;

/** The method of the shipped protos that `Service.Method` names. */
export function definitionOf(name: string): Definition {
  const definition = (definitions ??= loadDefinitions()).get(name);
  if (!definition) throw new TypeError(`the kernel has no method ${name}`);
  return definition;
}

/** Lets a handler answer with bytes that it has encoded itself, as it does a large answer in parts. */
export function acceptingEncoded(definition: Definition): Definition {
  return {
    ...definition,
    responseSerialize: (response) =>
      Buffer.isBuffer(response) ? response : definition.responseSerialize(response),
  };
}

function loadDefinitions(): Map<string, Definition> {
  const folder = dirname(createRequire(import.meta.url).resolve("#assets/proto/lifecycle.proto"));
  const options = { includeDirs: [folder], defaults: true, enums: String };
  const others = readdirSync(folder).filter((file) => !EXACT_FILES.includes(file));
  const methods = Object.values({
    ...loadSync(others, { ...options, longs: Number }),
    ...loadSync(EXACT_FILES, { ...options, longs: String }),
  })
    .filter((item) => !("format" in item))
    .flatMap((service) => Object.values(service) as Definition[]);
  // `/bowler.git_f_s.GitFS/Pull` is `GitFS.Pull`.
  return new Map(
    methods.map((method) => [method.path.replace(/.*\./, "").replace("/", "."), method]),
  );
}
