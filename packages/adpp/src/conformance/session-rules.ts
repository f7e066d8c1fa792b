// Rules for the handshake, and for how a provider uses its stdin and stdout.
import { setTimeout as sleep } from "node:timers/promises";
import { PROTOCOL_VERSION, type ProviderInfo } from "../model/messages.js";
import { encodeFrames, MAX_FRAME_BYTES } from "../transport/framing.js";
import { changedId, describeAll } from "./device-rules.js";
import { HELLO, type Probe } from "./probe.js";
import { demand, demandCode, NO_SUCH, some, type Rule } from "./rule.js";

const READY_TIMEOUT_MS = 60_000;
const METADATA = ["supports_wait_ready", "transport", "max_frame_bytes"];
const CLEAN_EXITS: readonly (number | string)[] = [0, 2, 3];

/** Opens a session, and waits until the provider is ready. */
export async function greet(probe: Probe): Promise<ProviderInfo> {
  const info = await probe.get("hello", HELLO);
  const { protocolVersion, metadata } = info;
  demand(
    protocolVersion === PROTOCOL_VERSION,
    `it answered a Hello for v1 with "${protocolVersion}"`,
  );
  if (metadata.supports_wait_ready === "true") {
    await probe.get("waitReady", { maxWaitMsHint: READY_TIMEOUT_MS }, READY_TIMEOUT_MS);
  }
  return info;
}

/** Brings a message to `size` bytes with field 99, which ADPP does not have. */
function padded(message: Uint8Array, size: number): Uint8Array {
  const tag = Uint8Array.of(0x9a, 0x06);
  // Its length is a varint of one byte in a small message, and of three in the largest.
  const length = size - message.length - tag.length - (size < 0x80 ? 1 : 3);
  return Buffer.concat([message, tag, encodeFrames([new Uint8Array(length)], "varint")]);
}

function paddedRule(name: string, description: string, size: number): Rule {
  return {
    name,
    level: 1,
    description,
    async check({ probe }) {
      const list = { includeHealth: false };
      const { id, bytes } = probe.frame("listDevices", list, (message) => padded(message, size));
      probe.write(bytes);
      for (const { status } of await probe.answers([id])) {
        demandCode(`a ListDevices of ${size} bytes with an unknown field`, status, "OK");
      }
    },
  };
}

function garbageRule(name: string, what: string, garbage: readonly number[]): Rule {
  return {
    name,
    level: 1,
    fresh: true,
    description: `${what} gets an error status, or exit code 0, 2 or 3`,
    async check({ probe }) {
      await probe.get("hello", HELLO);
      const reaction = await probe.sendGarbage(Uint8Array.from(garbage));
      demand(reaction !== undefined, "it neither answered nor exited");
      if (typeof reaction === "string") demand(reaction !== "OK", "it answered OK");
      else demand(CLEAN_EXITS.includes(reaction.exit), `it exited with ${reaction.exit}`);
    },
  };
}

export const GREETING_RULES: readonly Rule[] = [
  {
    name: "hello.metadata",
    level: 1,
    description: `Hello's metadata has ${METADATA.join(", ")}`,
    check({ info }) {
      const missing = METADATA.filter((key) => !info.metadata[key]);
      demand(missing.length === 0, `it lacks ${missing.join(", ")}`);
    },
  },
  {
    name: "hello.level",
    level: 1,
    description: "the advertised conformance_level covers the level claimed",
    check({ info, level }) {
      const { conformance_level: given = "1" } = info.metadata;
      demand(["1", "2"].includes(given) && Number(given) >= level, `it advertises ${given}`);
    },
  },
  {
    name: "stdio.framing",
    level: 1,
    description: "requests are read however they are split or joined",
    async check({ probe }) {
      const list = { includeHealth: false };
      const split = probe.frame("listDevices", list);
      for (const byte of split.bytes) {
        await sleep(1);
        probe.write(Uint8Array.of(byte));
      }
      await probe.answers([split.id]);
      const joined = [probe.frame("listDevices", list), probe.frame("listDevices", list)];
      probe.write(Buffer.concat(joined.map(({ bytes }) => bytes)));
      for (const { status } of await probe.answers(joined.map(({ id }) => id))) {
        demandCode("one of two requests in one write", status, "OK");
      }
    },
  },
  paddedRule("request.unknown-field", "a field that it does not know is ignored", 32),
  paddedRule("stdio.largest", "a frame of exactly 1 MiB is read", MAX_FRAME_BYTES),
  {
    name: "stdio.empty",
    level: 1,
    description: "a frame of length 0 is answered, as request 0",
    async check({ probe }) {
      probe.write(new Uint8Array(4));
      await probe.answers([0n]);
    },
  },
];

export const FRESH_RULES: readonly Rule[] = [
  {
    name: "inventory.restart",
    level: 1,
    fresh: true,
    description: "a device of the same type and version keeps its ids in the next run",
    async check({ probe, devices }) {
      await greet(probe);
      const pairs = (await describeAll(probe)).flatMap((now) =>
        devices
          .filter(
            ({ id, type, typeVersion }) =>
              id === now.id && type === now.type && typeVersion === now.typeVersion,
          )
          .map((before) => [before, now] as const),
      );
      for (const pair of some(pairs, "no device came back with its id, type and version")) {
        const changed = changedId([pair[0]], [pair[1]]);
        demand(changed === undefined, `${String(changed)} is in one run and not in the next`);
      }
    },
  },
  {
    name: "hello.version",
    level: 1,
    fresh: true,
    description: "an unsupported version gets FAILED_PRECONDITION or UNIMPLEMENTED",
    async check({ probe }) {
      const reply = await probe.ask("hello", { ...HELLO, protocolVersion: "v999" });
      demandCode("a Hello for v999", reply, "FAILED_PRECONDITION", "UNIMPLEMENTED");
    },
  },
  {
    name: "hello.first",
    level: 2,
    fresh: true,
    description: "anything before a successful Hello gets FAILED_PRECONDITION",
    async check({ probe }) {
      const deviceId = NO_SUCH;
      const early = {
        WaitReady: await probe.ask("waitReady", { maxWaitMsHint: 0 }),
        ListDevices: await probe.ask("listDevices", { includeHealth: false }),
        DescribeDevice: await probe.ask("describeDevice", { deviceId }),
        ReadSignals: await probe.ask("readSignals", { deviceId }),
        Call: await probe.ask("call", { deviceId, functionName: NO_SUCH }),
        GetHealth: await probe.ask("getHealth", {}),
      };
      for (const [name, reply] of Object.entries(early)) {
        demandCode(`${name} before Hello`, reply, "FAILED_PRECONDITION");
      }
    },
  },
  {
    name: "hello.refused",
    level: 2,
    fresh: true,
    description: "a Hello that was refused opens no session",
    async check({ probe }) {
      await probe.ask("hello", { ...HELLO, protocolVersion: "v999" });
      const reply = await probe.ask("listDevices", { includeHealth: false });
      demandCode("ListDevices after a Hello for v999", reply, "FAILED_PRECONDITION");
    },
  },
  garbageRule("stdio.garbage", "an undecodable frame", [4, 0, 0, 0, 0xff, 0xff, 0xff, 0xff]),
  garbageRule("stdio.oversize", "a length over 1 MiB", [1, 0, 0x10, 0]),
  {
    name: "stdio.eof",
    level: 1,
    fresh: true,
    description: "the end of input ends it with exit code 0",
    async check({ probe }) {
      await probe.get("hello", HELLO);
      const how = await probe.close();
      demand(how === 0, how === undefined ? "it kept running" : `it exited with ${how}`);
    },
  },
];
