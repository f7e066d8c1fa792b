import type { Codec, Command, Dialect, Values } from "@bowler-sdk/plugins";
import { BowlerError, messageOf } from "../../../base/errors.js";
import { valuesAfter } from "../drive.js";
import type { BoardResource } from "../plan/plan.js";

/** One resource during one session with a board. */
export class Member {
  readonly resource: BoardResource;
  readonly codec: Codec;
  /**
   * Its safe command as bytes. A `hold` may have none, in which case the last command stays in
   * force.
   */
  readonly safeBytes: Uint8Array | undefined;
  /**
   * The bytes that it was last sent. Every exchange also writes, so its packet cannot be used until
   * there are some.
   */
  bytes: Uint8Array | undefined;
  commanded: Values | undefined;
  /** For a type with `countsFrom`: the last value that it was sent, which a `hold` does not clear. */
  counted: number | undefined;
  readings: Values = {};
  readAt: number | undefined;

  /** Throws if this firmware cannot serve the resource as the robot file asks. */
  constructor(resource: BoardResource, dialect: Dialect) {
    this.resource = resource;
    this.counted = resource.model.countsFrom;
    this.codec = resource.model.codec(dialect);
    this.safeBytes = resource.safe && this.encode(resource.safe);
    this.bytes = resource.type.sendLength === 0 ? new Uint8Array() : this.safeBytes;
  }

  /** Its type and attachment, as discovery sends them. */
  get description(): number[] {
    const { pins, type } = this.resource;
    const { attachment } = this.codec;
    if (attachment) return [type.id, attachment.type, ...attachment.data];
    if (pins.length === 0) return [type.id, 5];
    return pins.length === 1 ? [type.id, 1, ...pins] : [type.id, 2, pins.length, ...pins];
  }

  /** What to send when only others in its packet are commanded, or when it is only read. */
  get idleBytes(): Uint8Array | undefined {
    return this.codec.poll ? this.#sized(this.codec.poll()) : this.bytes;
  }

  encode(command: Command): Uint8Array | undefined {
    const { codec } = this;
    try {
      if (command === "hold") return codec.hold && this.#sized(codec.hold);
      if (command === "release" && !codec.release)
        throw new Error("this firmware cannot release it");
      return this.#sized(command === "release" ? codec.release : codec.encode?.(command));
    } catch (cause) {
      throw new BowlerError("COMMAND_REFUSED", `${this.resource.name}: ${messageOf(cause)}`, {
        cause,
      });
    }
  }

  /** Notes that the board has carried out a command. */
  recordCommand(command: Command, bytes: Uint8Array | undefined): void {
    const { interruptible, homePosition } = this.resource.model;
    const wasCutShort = command === "hold" && interruptible;
    // The search for the switch may fail, so it sets no target.
    const isHoming = homePosition !== undefined && typeof command === "object" && command.home;
    this.commanded = wasCutShort || isHoming ? undefined : valuesAfter(command, this.commanded);
    if (this.counted !== undefined && typeof command === "object")
      this.counted = Number(command.value);
    this.bytes = bytes ?? this.bytes;
  }

  /** Notes that the board has applied the safe value by itself. */
  recordSafeState(): void {
    this.codec.halt?.();
    if (this.resource.safe) this.recordCommand(this.resource.safe, this.safeBytes);
  }

  #sized(bytes: Uint8Array | undefined): Uint8Array {
    const { sendLength } = this.resource.type;
    if (bytes?.length === sendLength) return bytes;
    throw new Error(
      `its codec gave ${bytes?.length ?? "no"} bytes, and its type declares ${sendLength}`,
    );
  }
}
