import { spawn } from "node:child_process";
import { startRuntime } from "bowler-sdk";
import { AdppClient, streamChannel } from "bowler-sdk/adpp";
import { compareRates, type Benchmark } from "./benchmark.js";
import { motors, program } from "./programs.js";

/** Round trips of one frame, as long as a call's, between this process and another. */
function bareEcho(): { roundTrip: () => Promise<void>; close: () => void } {
  const child = spawn(process.execPath, [program("echo-peer")]);
  const body = Buffer.alloc(40);
  let received = Buffer.alloc(0);
  let arrived: (() => void) | undefined;
  child.stdout.on("data", (chunk: Buffer<ArrayBuffer>) => {
    received = received.length > 0 ? Buffer.concat([received, chunk]) : chunk;
    if (received.length < 4 || received.length < 4 + received.readUInt32LE()) return;
    received = received.subarray(4 + received.readUInt32LE());
    arrived?.();
  });
  const roundTrip = (): Promise<void> =>
    new Promise((resolve) => {
      arrived = resolve;
      const frame = Buffer.allocUnsafe(4 + body.length);
      body.copy(frame, frame.writeUInt32LE(body.length));
      child.stdin.write(frame);
    });
  return { roundTrip, close: () => void child.stdin.end() };
}

export const calls: Benchmark = {
  name: "calls",
  async run() {
    const echo = bareEcho();
    const child = spawn(process.execPath, [program("motor-provider")]);
    const client = new AdppClient({
      channel: streamChannel({ input: child.stdout, output: child.stdin }),
    });
    await client.handshake();
    const runtime = await startRuntime({ config: { providers: [motors("p")] } });

    let rpm = 0;
    const rates = await compareRates({
      bare: echo.roundTrip,
      adpp: () =>
        client.call({
          deviceId: "m0",
          functionId: 1,
          args: { rpm: { type: "double", value: rpm++ } },
        }),
      routed: () => runtime.call("p/m0", "set", { rpm: rpm++ }),
    });
    echo.close();
    client.close();
    await runtime.stop();
    const common = { unit: "calls/s", baseline: rates.bare };
    return [
      {
        measure: "ADPP client to SDK provider, in sequence",
        value: rates.adpp,
        ...common,
        target: { atLeast: 0.7 },
      },
      {
        measure: "`runtime.call` with its read-back, in sequence",
        value: rates.routed,
        ...common,
        target: { atLeast: 0.35 },
      },
    ];
  },
};
