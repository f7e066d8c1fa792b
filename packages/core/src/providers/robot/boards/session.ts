import { randomUUID } from "node:crypto";
import type { Command } from "@bowler-sdk/plugins";
import type { Clock } from "../../../base/clock.js";
import { BowlerError } from "../../../base/errors.js";
import type { BoardResource } from "../plan/plan.js";
import {
  discoverResources,
  total,
  type Channel,
  type Discovered,
  type Refusal,
} from "./discovery.js";
import type { Member } from "./member.js";
import { PAYLOAD_BYTES, RECEIPT_APPLIED } from "./protocol.js";
import { arm, discard, readState, type BoardState } from "./rpc/operations.js";
import type { RpcClient } from "./rpc/rpc-client.js";

const MAX_KEEPALIVE_MS = 250;

export interface SessionOptions {
  readonly clock: Clock;
  readonly watchdogMs: number;
}

/** A board with its resources set up, from one discovery until it is lost. Calls must not overlap. */
export class Session {
  /**
   * Identifies the zero of steppers and encoders, which count from their positions when the session
   * opened.
   */
  readonly id = randomUUID();
  rpc: RpcClient;
  /** How often the board's watchdog was found to have tripped. It is armed again each time. */
  trips = 0;
  /**
   * False once the board may have been set up again, which makes this session's packet ids invalid.
   */
  canResume = true;
  /** The board's state at discovery. Older firmware reports none. */
  readonly board: BoardState | undefined;
  readonly members: ReadonlyMap<string, Member>;
  readonly refusals: readonly Refusal[];
  readonly #channels: readonly Channel[];
  readonly #options: SessionOptions;
  #lastReplyAt = -Infinity;

  private constructor(
    rpc: RpcClient,
    board: BoardState | undefined,
    found: Discovered,
    options: SessionOptions,
  ) {
    this.rpc = rpc;
    this.board = board;
    this.refusals = found.refusals;
    this.#channels = found.channels;
    this.#options = options;
    const members = found.channels.flatMap((channel) => channel.members);
    this.members = new Map(members.map((member) => [member.resource.name, member]));
  }

  /** Runs discovery on a connected board, makes every output safe, and reads every sensor. */
  static async open(
    rpc: RpcClient,
    board: BoardState | undefined,
    resources: readonly BoardResource[],
    options: SessionOptions,
  ): Promise<Session> {
    const found = await discoverResources(
      rpc,
      resources,
      board ? "current" : "legacy",
      options.clock,
    );
    if (board) await arm(rpc, options.watchdogMs);
    const session = new Session(rpc, board, found, options);
    await session.#makeSafeAndRead();
    return session;
  }

  /** Carries on over a new link to a board that has kept this session, with its outputs safe. */
  async resume(rpc: RpcClient): Promise<this> {
    this.rpc = rpc;
    await this.#verify();
    await this.#makeSafeAndRead();
    return this;
  }

  /** Nothing is sent unless every command can be. */
  async write(commands: ReadonlyMap<string, Command>): Promise<void> {
    const changes = this.#encode(commands);
    const frames = this.#channelsOf(changes).map((channel) => {
      const payload = payloadOf(channel, changes);
      if (!payload) throw incompleteCommandError(channel, changes);
      return { channel, payload };
    });
    for (const { channel, payload } of frames) {
      if (!(await this.#exchange(channel, payload, changes))) throw wentSafeError();
    }
  }

  /** Exchanges raw bytes with a resource that has a packet to itself, and room for the receipt. */
  async transfer(name: string, payload: Uint8Array): Promise<Uint8Array> {
    const channel = this.#channels.find(({ members }) => members[0]?.resource.name === name);
    if (!channel) throw new BowlerError("COMMAND_REFUSED", `the board has no resource ${name}`);
    const reply = await this.rpc.exchange(channel.packet, payload);
    this.#lastReplyAt = this.#options.clock.now();
    if (reply[PAYLOAD_BYTES - 1] === RECEIPT_APPLIED) return reply;
    if (!(await this.#verify())) throw wentSafeError();
    throw new BowlerError("BOARD_PROTOCOL", `${this.rpc.link.name} gave no receipt for ${name}`);
  }

  async makeSafe(names: readonly string[]): Promise<void> {
    const changes: Changes = new Map();
    for (const member of names.flatMap((name) => this.members.get(name) ?? [])) {
      const command = member.resource.safe;
      member.codec.halt?.();
      if (command && member.safeBytes) changes.set(member, { command, bytes: member.safeBytes });
      else member.recordSafeState();
    }
    for (const channel of this.#channelsOf(changes)) {
      const payload = payloadOf(channel, changes);
      // A packet that cannot be filled has never been sent, so nothing on it has moved.
      if (payload) await this.#exchange(channel, payload, changes);
    }
  }

  /**
   * Reads the sensors. If there are none, it sends a request anyway, so that the board's watchdog
   * does not trip.
   */
  async poll(): Promise<void> {
    for (const channel of this.#channels) {
      const payload = total(channel.members, "receiveLength") > 0 && payloadOf(channel);
      if (payload) await this.#exchange(channel, payload);
    }
    const { clock, watchdogMs } = this.#options;
    if (clock.now() - this.#lastReplyAt >= Math.min(watchdogMs / 5, MAX_KEEPALIVE_MS))
      await this.#verify();
  }

  /**
   * Ends the session. Discarding the resources would release the outputs, so it is skipped while
   * any is holding a value.
   */
  async end(): Promise<void> {
    const isHolding = [...this.members.values()].some(
      ({ commanded, resource }) => commanded?.value || resource.model.positional,
    );
    // Older firmware releases them at a disconnect too. The next host's connect ends its session.
    if (isHolding && !this.board) return;
    if (!isHolding) await discard(this.rpc, this.#options.clock);
    await this.rpc.disconnect();
  }

  async #makeSafeAndRead(): Promise<void> {
    await this.makeSafe([...this.members.keys()]);
    await this.poll();
  }

  #encode(commands: ReadonlyMap<string, Command>): Changes {
    const changes: Changes = new Map();
    for (const [name, command] of commands) {
      const member = this.members.get(name);
      if (!member) throw new BowlerError("COMMAND_REFUSED", `the board has no resource ${name}`);
      changes.set(member, { command, bytes: member.encode(command) });
    }
    return changes;
  }

  #channelsOf(changes: Changes): Channel[] {
    return this.#channels.filter(({ members }) => members.some((member) => changes.has(member)));
  }

  /** Tells whether the board applied the payload. Throws if it has restarted. */
  async #exchange(
    { packet, members }: Channel,
    payload: Uint8Array,
    changes?: Changes,
  ): Promise<boolean> {
    const reply = await this.rpc.exchange(packet, payload).catch((error: unknown) => {
      // The command may have arrived or not.
      for (const member of members) if (changes?.has(member)) member.commanded = undefined;
      throw error;
    });
    const now = (this.#lastReplyAt = this.#options.clock.now());
    // A board that has restarted answers with zeros, which look like readings or like success.
    const isConfirmed = this.board
      ? reply[PAYLOAD_BYTES - 1] === RECEIPT_APPLIED &&
        total(members, "receiveLength") < PAYLOAD_BYTES
      : reply.some((byte) => byte !== 0);
    const wasApplied = isConfirmed || (await this.#verify());
    let offset = 0;
    for (const member of members) {
      const change = changes?.get(member);
      if (change && wasApplied) member.recordCommand(change.command, change.bytes);
      const { receiveLength } = member.resource.type;
      if (receiveLength === 0) continue;
      member.readings = member.codec.decode?.(reply.subarray(offset, offset + receiveLength)) ?? {};
      member.readAt = now;
      offset += receiveLength;
    }
    return wasApplied;
  }

  /**
   * Returns false if the board's watchdog has tripped, so that it ignored commands. Throws if it
   * has restarted.
   */
  async #verify(): Promise<boolean> {
    // Older firmware leaks memory at each discovery operation, so it is asked to run none.
    const state = this.board && (await readState(this.rpc));
    const isSameRun = this.board
      ? state?.bootId === this.board.bootId
      : await this.rpc.hasLegacySession();
    this.#lastReplyAt = this.#options.clock.now();
    if (!isSameRun) {
      throw new BowlerError("BOARD_RESTARTED", `the board on ${this.rpc.link.name} has restarted`);
    }
    if (!state?.hasTripped) return true;
    for (const member of this.members.values()) member.recordSafeState();
    await arm(this.rpc, this.#options.watchdogMs);
    this.trips++;
    return false;
  }
}

type Changes = Map<Member, { readonly command: Command; readonly bytes: Uint8Array | undefined }>;

/**
 * Undefined if a member has no bytes yet. Padding is no option, since the board would take zeros as
 * a command.
 */
function payloadOf({ members }: Channel, changes?: Changes): Uint8Array | undefined {
  const payload = new Uint8Array(PAYLOAD_BYTES);
  let offset = 0;
  for (const member of members) {
    const bytes = changes?.get(member)?.bytes ?? member.idleBytes;
    if (!bytes) return undefined;
    payload.set(bytes, offset);
    offset += bytes.length;
  }
  return payload;
}

function wentSafeError(): BowlerError {
  const message = "the board's watchdog had made the outputs safe, so the command was dropped";
  return new BowlerError("BOARD_WENT_SAFE", message);
}

function incompleteCommandError({ members }: Channel, changes: Changes): BowlerError {
  const unset = members.filter((member) => !changes.has(member) && !member.idleBytes);
  return new BowlerError(
    "COMMAND_REFUSED",
    `this firmware would move ${unset.map(({ resource }) => resource.name).join(", ")} too; ` +
      "give every joint of the limb in its first command",
  );
}
