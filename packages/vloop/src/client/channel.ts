import { randomBytes } from "node:crypto";
import { commandJson, type VersionForm } from "../commands/records.js";
import { hasCode, VloopError } from "../errors.js";
import { COMMAND_QUEUE, FEEDBACK_QUEUE, MAP_QUEUE } from "../layout.js";
import type { Memory } from "../memory/memory.js";
import { lazyPause, pollUntil } from "../polling.js";
import { MapReader } from "../queues/map-reader.js";
import { Ring } from "../queues/ring.js";
import { checkpointAt, MARKER_PREFIX, namesSince, type Checkpoint } from "./history.js";

export interface ChannelOptions {
  readonly timeoutMs: number;
  readonly versionForm: VersionForm;
}

/** What can be observed of a target that answers. */
export type Observation =
  /** It wrote this map after it had dealt with every record, so it is unconfigured. */
  | { readonly kind: "fresh"; readonly map: Buffer }
  /** It writes no maps: it is configured, or (`blocked`) its map is too large to make room for. */
  | { readonly kind: "silent" | "blocked"; readonly map: Buffer | undefined };

/** For a target that does not write a map on every pass, although real ones do. */
const MAP_GRACE_MS = 50;
const VERSION_WARNING = /^Command invalid: At \/version|^Inconsistent major version/;

/**
 * The client's end of the three queues. Replies match commands only by position, so one record is
 * in flight at a time. Whenever the positions may be out of step, a marker command (see `mark`)
 * aligns them again. Calls must not overlap.
 */
export class Channel {
  readonly #commands: Ring;
  readonly #feedback: Ring;
  readonly #mapRing: Ring;
  readonly #maps: MapReader;
  readonly #options: ChannelOptions;
  #written: number;
  #read: number;
  #isInStep = false;
  #overruns = 0;

  constructor(memory: Memory, options: ChannelOptions) {
    this.#commands = new Ring(memory, COMMAND_QUEUE);
    this.#feedback = new Ring(memory, FEEDBACK_QUEUE);
    this.#mapRing = new Ring(memory, MAP_QUEUE);
    this.#maps = new MapReader(this.#mapRing);
    this.#options = options;
    this.#written = this.#commands.indices().write;
    this.#read = this.#feedback.indices().read;
  }

  /** The map queue's write index, which does not move while the target is configured. */
  get mapIndex(): number {
    return this.#mapRing.indices().write;
  }

  checkpoint(): Checkpoint {
    return checkpointAt(this.#commands, this.#written);
  }

  bytesSince({ index }: Checkpoint): number {
    return this.#commands.distance(index, this.#written);
  }

  namesSince(checkpoint: Checkpoint): string[] | undefined {
    return namesSince(this.#commands, checkpoint);
  }

  /** Throws if an index that only this end may move has moved. The channel is then unusable. */
  guard(): void {
    expectUnmoved(this.#commands.indices().write, this.#written);
    expectUnmoved(this.#feedback.indices().read, this.#read);
    expectUnmoved(this.#mapRing.indices().read, this.#maps.stored);
  }

  /** Makes sure that the next reply belongs to the next command. */
  async prepare(): Promise<void> {
    if (this.#takeReplies().length > 0 || !this.#isInStep) await this.mark();
  }

  /** Sends one record of `count` commands, after {@link prepare}, and returns a reply for each. */
  async exchange(body: string, count: number): Promise<string[]> {
    const overruns = this.#overruns;
    const replies: string[] = [];
    this.#send(body);
    await pollUntil(() => {
      replies.push(...this.#takeReplies());
      return replies.length >= count || this.#overruns > overruns;
    }, this.#options.timeoutMs);
    if (replies.length !== count || this.#overruns > overruns) replies.push(...(await this.mark()));
    if (replies.length === count && this.#overruns === overruns) {
      this.#isInStep = true;
      return replies;
    }
    const problem = `${replies.length} replies came for ${count} commands, so none can be matched`;
    const texts = [...new Set(replies)].map((reply) => `\n  ${reply.trim()}`).join("");
    throw new VloopError("REPLIES_LOST", `${problem}${texts}`, { details: { replies } });
  }

  /**
   * Sends a marker: a command for a parameter that cannot exist. The warning about it is the only
   * reply that repeats our text, so it proves that the target is alive and has handled all earlier
   * records. Returns the replies that came before it.
   */
  async mark(): Promise<string[]> {
    this.#isInStep = false;
    const earlier: string[] = [];
    let marker: string | undefined;
    let overruns = this.#overruns;
    const isAnswered = (): boolean => {
      this.guard();
      for (const reply of this.#takeReplies()) {
        if (marker !== undefined && reply.includes(marker)) return true;
        if (marker !== undefined && VERSION_WARNING.test(reply)) throw versionMismatch(reply);
        if (!reply.includes(MARKER_PREFIX)) earlier.push(reply);
      }
      // A marker is sent only once the queue is empty, or a stalled target's replies would
      // overflow.
      if ((marker === undefined || this.#overruns > overruns) && this.#unread() === 0) {
        overruns = this.#overruns;
        marker = MARKER_PREFIX + randomBytes(6).toString("hex");
        this.#send(commandJson(marker, "0", this.#options.versionForm));
      }
      return false;
    };
    if (!(await pollUntil(isAnswered, this.#options.timeoutMs, lazyPause)))
      throw this.#unresponsive();
    this.#isInStep = true;
    return earlier;
  }

  /** Tells an unconfigured target from a configured one, and throws for a dead one. */
  async observe(): Promise<Observation> {
    await this.mark();
    this.#drainMaps();
    // An unconfigured target writes a map between any two records.
    let map: Buffer | undefined;
    for (let round = 0; round < 2 && !map; round++) {
      await this.mark();
      map = this.#drainMaps();
    }
    if (!map) await pollUntil(() => (map = this.#drainMaps()) !== undefined, MAP_GRACE_MS);
    if (map) return { kind: "fresh", map };
    return { kind: this.#maps.hasRoom ? "silent" : "blocked", map: this.#maps.leftover() };
  }

  #drainMaps(): Buffer | undefined {
    this.guard();
    return this.#maps.drain();
  }

  #unread(): number {
    const { read, write } = this.#commands.indices();
    return this.#commands.distance(read, write);
  }

  #send(body: string): void {
    this.guard();
    this.#isInStep = false;
    const end = this.#commands.push(Buffer.from(body));
    if (end === undefined) throw this.#unresponsive();
    this.#written = end;
  }

  #takeReplies(): string[] {
    const { read, write } = this.#feedback.indices();
    expectUnmoved(read, this.#read);
    if (read === write) return [];
    let bodies: Buffer[] = [];
    let end = write;
    try {
      bodies = this.#feedback.recordsBetween(read, write);
      end = this.#feedback.after(read, bodies);
    } catch (error) {
      if (!hasCode(error, "QUEUE_CORRUPT")) throw error;
      this.#overruns++;
      this.#isInStep = false;
    }
    // A target that misjudges its room may have written over them while they were copied.
    const now = this.#feedback.indices();
    expectUnmoved(now.read, read);
    if (bodies.length > 0 && this.#feedback.distance(read, now.write) > this.#feedback.capacity) {
      return [];
    }
    this.#feedback.storeRead(end);
    this.#read = end;
    return bodies.map(String);
  }

  #unresponsive(): VloopError {
    const unread = this.#unread();
    const sign = unread > 0 ? `has left ${unread} bytes of commands unread` : "gave no answer";
    const problem = `the target ${sign} for ${this.#options.timeoutMs} ms`;
    return new VloopError("TARGET_UNRESPONSIVE", `${problem}: it is not running, or is stuck`);
  }
}

function expectUnmoved(found: number, expected: number): void {
  if (found === expected) return;
  throw found === 0
    ? new VloopError("TARGET_RESTARTED", "the queues were reset, as they are when a target starts")
    : new VloopError("SECOND_WRITER", "another program is using the queues; they take only one");
}

function versionMismatch(reply: string): VloopError {
  const problem = `the target refuses our commands' version: ${reply.trim()}`;
  const hint = "Real targets need the version as an array, with major 0";
  return new VloopError("VERSION_MISMATCH", `${problem} ${hint}`, { details: { reply } });
}
