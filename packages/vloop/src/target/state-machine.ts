import { COMMAND_QUEUE, FEEDBACK_QUEUE, LENGTH_BYTES, MAP_QUEUE } from "../layout.js";
import type { Memory } from "../memory/memory.js";
import { framed, lengthAt, Ring } from "../queues/ring.js";
import { interpret } from "./interpreter.js";
import type { ParameterStore } from "./parameter-store.js";
import { fatal } from "./wire-values.js";

/** The target's end of the queues, one pass of its loop at a time. */
export class StateMachine {
  readonly #commands: Ring;
  readonly #feedback: Ring;
  readonly #maps: Ring;
  readonly #store: ParameterStore;
  readonly #quirks: boolean;
  #isConfigured = false;
  /**
   * A target that starts with every value set must still publish one map, even if an earlier run's
   * maps fill the queue for now.
   */
  #mustPublishMap: boolean;

  constructor(memory: Memory, store: ParameterStore, quirks: boolean) {
    this.#commands = new Ring(memory, COMMAND_QUEUE);
    this.#feedback = new Ring(memory, FEEDBACK_QUEUE);
    this.#maps = new Ring(memory, MAP_QUEUE);
    this.#store = store;
    this.#quirks = quirks;
    this.#mustPublishMap = store.isComplete;
  }

  get isConfigured(): boolean {
    return this.#isConfigured;
  }

  /** Commands that were left for an earlier run are not meant for this one. */
  skipWaitingCommands(): void {
    this.#commands.storeRead(this.#commands.indices().write);
  }

  /** Returns whether it took a record. */
  step(): boolean {
    if (!this.#isConfigured && this.#publish(this.#maps, this.#store.mapBytes))
      this.#mustPublishMap = false;
    const body = this.#takeRecord();
    if (body) {
      for (const reply of interpret(body, this.#store, this.#quirks)) {
        this.#publish(this.#feedback, Buffer.from(reply));
      }
      this.#store.verify();
    }
    this.#isConfigured ||= !this.#mustPublishMap && this.#store.isComplete;
    return body !== undefined;
  }

  #takeRecord(): Buffer | undefined {
    const ring = this.#commands;
    const { read, write } = ring.indices();
    const used = this.#quirks ? ring.usedAsTargetSees({ read, write }) : ring.distance(read, write);
    if (used < LENGTH_BYTES) return undefined;
    const length = lengthAt(ring.bytesAt(read, LENGTH_BYTES), 0);
    if (used > ring.capacity || length > ring.capacity - LENGTH_BYTES) {
      fatal("a corrupt command queue", this.#quirks);
      ring.storeRead(write);
      return undefined;
    }
    if (used < LENGTH_BYTES + length || (length === 0 && this.#quirks)) return undefined;
    const body = ring.bytesAt(ring.advance(read, LENGTH_BYTES), length);
    ring.storeRead(ring.after(read, [body]));
    return body;
  }

  /** A message that does not fit is lost. */
  #publish(ring: Ring, body: Buffer): boolean {
    if (!this.#quirks) return ring.push(body) !== undefined;
    const { read, write } = ring.indices();
    // Below zero, the real target's unsigned free space looks unlimited.
    const free = ring.capacity - ring.usedAsTargetSees({ read, write });
    if (free >= 0 && free < LENGTH_BYTES + body.length) return false;
    const start = ring.advance(write, LENGTH_BYTES);
    ring.putBytes(write, framed(body).subarray(0, LENGTH_BYTES));
    ring.storeWrite(start);
    ring.putBytes(start, body);
    ring.storeWrite(ring.advance(start, body.length));
    return true;
  }
}
