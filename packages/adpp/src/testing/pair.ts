import { PassThrough } from "node:stream";
import { onTestFinished } from "vitest";
import { AdppClient } from "../client/adpp-client.js";
import type { DeviceDefinition, ProviderDefinition } from "../provider/definitions.js";
import { createProvider } from "../provider/provider.js";
import { streamChannel } from "../transport/stream-channel.js";

/** The two ends of a byte stream in memory. */
export function channelPair() {
  const [up, down] = [new PassThrough(), new PassThrough()];
  return {
    near: streamChannel({ input: down, output: up }),
    far: streamChannel({ input: up, output: down }),
    down,
  };
}

/** A client, not yet greeted, with an SDK provider at the other end. */
export function connect(devices: DeviceDefinition[], rest: Partial<ProviderDefinition> = {}) {
  const { near, far } = channelPair();
  const served = createProvider({ name: "test", version: "1.0.0", devices, ...rest }).serve(far);
  served.catch(() => undefined);
  const client = new AdppClient({ channel: near });
  onTestFinished(() => client.close());
  return { client, served };
}

export async function greeted(...devices: DeviceDefinition[]) {
  const { client } = connect(devices);
  await client.handshake();
  return client;
}

export const codeOf = (work: Promise<unknown>) =>
  work.then(
    () => "OK",
    (error) => error.code as string,
  );
