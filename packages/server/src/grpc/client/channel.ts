import { isIP } from "node:net";
import { checkServerIdentity } from "node:tls";
import { BowlerError, isLoopback } from "@bowler-sdk/core";
import { Client, credentials, Metadata, status } from "@grpc/grpc-js";
import type { ClientDuplexStream, ServiceError } from "@grpc/grpc-js";
import { checkToken, DEFAULT_PORT } from "../access.js";
import type { KernelMethods, Sent } from "../messages.js";
import { CHANNEL_OPTIONS, CODE_KEY, definitionOf, SESSION_KEY } from "../protos.js";
import { refuseMisspeltFields } from "./check-fields.js";
import type { KernelClientOptions } from "./types.js";

type Requests<Name extends keyof KernelMethods> = Sent<KernelMethods[Name][0]>;

/** One connection to a kernel. On the wire every kind of call is a pair of streams. */
export class Channel {
  readonly #address: string;
  readonly #isPlain: boolean;
  readonly #client: Client;
  readonly #metadata = new Metadata();

  constructor({ address, token, ca, insecure }: KernelClientOptions) {
    const [, host, port = DEFAULT_PORT] =
      /^([\w.-]+|\[[\da-f:.]+\])(?::(\d+))?$/i.exec(address) ?? [];
    if (!host || Number(port) > 65_535) {
      throw new BowlerError(
        "INVALID_ARGUMENT",
        `${JSON.stringify(address)} is not host or host:port`,
      );
    }
    if (token !== undefined) {
      checkToken(token);
      this.#metadata.set("authorization", `Bearer ${token}`);
    }
    const bareHost = host.replace(/^\[|\]$/g, "");
    this.#isPlain = ca === undefined && (insecure === true || isLoopback(host));
    const security = this.#isPlain
      ? credentials.createInsecure()
      : credentials.createSsl(ca === undefined ? null : Buffer.from(ca), null, null, {
          checkServerIdentity: (_name, certificate) => checkServerIdentity(bareHost, certificate),
        });
    this.#address = `${host}:${port}`;
    this.#client = new Client(`dns:${this.#address}`, security, {
      ...CHANNEL_OPTIONS,
      // A shared connection would bring along another client's wait before the next attempt.
      "grpc.use_local_subchannel_pool": 1,
      // TLS forbids an address as the server's name. The certificate is still checked against it.
      ...(isIP(bareHost) !== 0 && { "grpc.ssl_target_name_override": "kernel.invalid" }),
      ...(isLoopback(host) && { "grpc.enable_http_proxy": 0 }),
    });
  }

  /** From now on, the questions of every call go to this session. */
  joinSession(id: string): void {
    this.#metadata.set(SESSION_KEY, id);
  }

  open<Name extends keyof KernelMethods>(
    name: Name,
  ): ClientDuplexStream<Requests<Name>, KernelMethods[Name][1]> {
    const { path, requestSerialize, responseDeserialize } = definitionOf(name);
    const call = this.#client.makeBidiStreamRequest(
      path,
      requestSerialize,
      responseDeserialize,
      this.#metadata.clone(),
    );
    // `responses` reports a failure. This listener only keeps a later one from being unhandled.
    return call.on("error", () => undefined) as never;
  }

  /** The responses of a call, up to its status, which is thrown if it is a failure. */
  async *responses<Response>(
    call: ClientDuplexStream<never, Response>,
    signal?: AbortSignal,
  ): AsyncGenerator<Response> {
    const cancel = (): void => call.cancel();
    if (signal?.aborted) cancel();
    signal?.addEventListener("abort", cancel);
    try {
      yield* call as AsyncIterable<Response>;
    } catch (error) {
      throw this.#errorOf(error as ServiceError);
    } finally {
      signal?.removeEventListener("abort", cancel);
      cancel();
    }
  }

  stream<Name extends keyof KernelMethods>(
    name: Name,
    request: Requests<Name>,
    signal?: AbortSignal,
  ): AsyncGenerator<KernelMethods[Name][1]> {
    refuseMisspeltFields(name, request);
    const call = this.open(name);
    call.end(request);
    return this.responses(call, signal);
  }

  close(): void {
    this.#client.close();
  }

  #errorOf(cause: ServiceError): BowlerError {
    const [code] = cause.metadata.get(CODE_KEY);
    if (code) return new BowlerError(code.toString(), cause.details, { cause });
    if (cause.code === status.CANCELLED && cause.details === "Cancelled on client") {
      return new BowlerError("CANCELLED", "the call was cancelled", { cause });
    }
    const isLost = [status.UNAVAILABLE, status.CANCELLED].includes(cause.code);
    const reason = cause.details.replace(/\.? Resolution note: $/, "");
    // A TLS server takes the connection and drops it, which leaves no error of the system's.
    const mayWantTls =
      this.#isPlain && /Last error: (?:Failed to connect|.*ECONNRESET)/.test(reason);
    const problem =
      `the kernel at ${this.#address} ${isLost ? "cannot be reached" : "refused"}: ${reason}` +
      (mayWantTls ? ". If it serves TLS, give its certificate as --ca, or the option ca" : "");
    return new BowlerError(isLost ? "KERNEL_UNREACHABLE" : status[cause.code], problem, { cause });
  }
}

/** The response of a call that has exactly one. */
export async function onlyResponse<Response>(
  responses: AsyncIterable<Response>,
): Promise<Response> {
  let only: Response | undefined;
  for await (const response of responses) only ??= response;
  if (only === undefined) throw new BowlerError("INTERNAL", "the kernel gave no response");
  return only;
}
