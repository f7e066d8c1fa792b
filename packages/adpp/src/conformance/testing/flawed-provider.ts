import { setTimeout as sleep } from "node:timers/promises";
import { defineDevice } from "../../provider/definitions.js";
import { createProvider } from "../../provider/provider.js";
import type { ChannelListener } from "../../transport/channel.js";
import { encodeFrames, FrameDecoder } from "../../transport/framing.js";
import { decodeRequest, encodeRequest } from "../../wire/requests.js";
import { decodeResponse, encodeResponse } from "../../wire/responses.js";
import type { Peer } from "../peer.js";

export interface Flaw {
  request?(request: Loose): unknown;
  answer?(response: Loose, request: Loose, outputs: number[]): unknown;
  /** Whether it cannot read this message, and exits. */
  chokesOn?(message: Uint8Array): boolean;
  banner?: string;
  oneFramePerChunk?: boolean;
  emptySafeState?: boolean;
  exitOnGarbage?: number | string;
  exitOnEnd?: number;
}

/** Flaws reach anywhere into a message, and put there what its type forbids. */
export type Loose = ReturnType<typeof JSON.parse>;

/** A sound lamp behind a layer that spoils its bytes in one way. */
export function flawedProvider(flaw: Flaw) {
  const received: Loose[] = [];
  const outputs = [0];
  const lamp = () =>
    defineDevice({
      id: "lamp",
      type: "test.lamp",
      signals: {
        brightness: { type: "double", staleAfterMs: 60_000, read: () => outputs.at(-1)! },
        // A refused call moves this, as it may.
        calls: {
          type: "double",
          read: () => received.filter(({ operation }) => operation === "call").length,
        },
      },
      functions: {
        dim: {
          args: { percent: { type: "double", min: 0, max: 100 } },
          run: ({ percent }) => void outputs.push(percent),
        },
        measure: {
          category: "READ",
          results: { lux: { type: "double" } },
          // Only a call with a deadline is slow, which keeps the other rules quick.
          run: () => (received.at(-1).body.deadline ? sleep(400, { lux: 3 }) : { lux: 3 }),
        },
      },
      safeState: () => void (flaw.emptySafeState || outputs.push(0)),
    });

  async function launch(): Promise<Peer> {
    const requests = new Map<bigint, Loose>();
    const decoder = new FrameDecoder("u32le");
    let provider: ChannelListener;
    let emit: (chunk: Buffer) => void;
    let exit!: (how: number | string) => void;
    const exited = new Promise<number | string>((resolve) => (exit = resolve));
    const metadata = { transport: "stdio+uint32_le" };
    void createProvider({ name: "lamp", version: "1.0.0", metadata, devices: [lamp()] }).serve({
      open: (listener) => (provider = listener),
      close: () => undefined,
      send(bytes) {
        const response = decodeResponse(bytes);
        flaw.answer?.(response, requests.get(response.id), outputs);
        setImmediate(emit, encodeFrames([encodeResponse(response)], "u32le"));
      },
    });
    return {
      exited,
      onData(listener) {
        emit = listener;
        if (flaw.banner) setImmediate(emit, Buffer.from(flaw.banner));
      },
      write(bytes) {
        let frames = 0;
        try {
          decoder.push(Buffer.from(bytes), (message) => {
            if (frames++ > 0 && flaw.oneFramePerChunk) return;
            if (flaw.chokesOn?.(message)) throw new Error("unreadable");
            const request = decodeRequest(message);
            const payload = request.payload ?? { body: {} };
            requests.set(request.id, payload);
            received.push(structuredClone(payload));
            flaw.request?.(payload);
            provider.message(encodeRequest(request));
          });
        } catch {
          exit(flaw.exitOnGarbage ?? 3);
        }
      },
      endInput: () => exit(flaw.exitOnEnd ?? 0),
      kill: () => exit("SIGKILL"),
      lastOutput: () => "",
    };
  }
  return { launch, received, outputs };
}
