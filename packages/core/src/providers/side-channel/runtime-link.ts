import type { Clock } from "../../base/clock.js";
import { deferred, type Deferred } from "../../base/deferred.js";
import { BowlerError } from "../../base/errors.js";
import type { Credentials, Task } from "../../base/interaction.js";
import type { LogLevel } from "../../base/log.js";
import type {
  ProviderBrief,
  Question,
  ToProvider,
  ToRuntime,
} from "../../model/side-channel/messages.js";

/** A provider's end of the side channel. */
export class RuntimeLink {
  readonly #brief = deferred<ProviderBrief>();
  readonly #serving = deferred();
  readonly #asked = new Map<number, Deferred<unknown>>();
  readonly #clock: Clock;
  #lastId = 0;
  #lastHeard: number;

  constructor(clock: Clock) {
    this.#clock = clock;
    this.#lastHeard = clock.now();
    process.on("message", (message: ToProvider) => this.#receive(message));
  }

  /** What the runtime tells the provider first. */
  get brief(): Promise<ProviderBrief> {
    return this.#brief.promise;
  }

  /** Resolves once the runtime has the devices and has made them safe. `call` works from then. */
  get serving(): Promise<void> {
    return this.#serving.promise;
  }

  readonly log = (level: LogLevel, message: string): void => {
    this.#send({ type: "log", level, message });
  };

  /** Shows `work` to the user as a task. Each report of progress restarts the start timeouts. */
  readonly task = async <T>(title: string, work: (task: Task) => Promise<T>): Promise<T> => {
    const id = ++this.#lastId;
    let latest = { description: title, percent: NaN };
    const update = (percent: number, description = latest.description): void => {
      latest = { description, percent };
      this.#send({ type: "task", id, ...latest, done: false });
    };
    update(NaN);
    try {
      return await work({ update });
    } finally {
      this.#send({ type: "task", id, ...latest, done: true });
    }
  };

  /** Asks the user. With nobody to ask, the answer is no. */
  readonly confirm = async (question: string): Promise<boolean> =>
    (await this.#ask({ about: "confirm", question })) === true;

  readonly credentials = (remote: string): Promise<Credentials | undefined> =>
    this.#ask({ about: "credentials", remote }) as Promise<Credentials | undefined>;

  /** Resolves once the runtime has listed and read the devices anew. */
  readonly rediscover = async (): Promise<void> => {
    await this.#ask({ about: "rediscover" });
  };

  /** Calls one of this provider's own devices through the router, which may refuse. */
  readonly call = async (
    deviceId: string,
    name: string,
    args: Readonly<Record<string, unknown>> = {},
  ): Promise<void> => {
    await this.#ask({ about: "call", deviceId, name, args });
  };

  /**
   * Calls `goSafe` each time the runtime falls silent for `timeoutMs`. Half-way there it asks for a
   * heartbeat, which a runtime that is running answers whatever its own clock says.
   */
  watchHeartbeat(timeoutMs: number, goSafe: () => void): void {
    this.#lastHeard = this.#clock.now();
    let askedAfter: number | undefined;
    let lapsedAfter: number | undefined;
    const check = (): void => {
      const lastHeard = this.#lastHeard;
      const silentMs = this.#clock.now() - lastHeard;
      if (silentMs >= timeoutMs && lapsedAfter !== lastHeard) {
        lapsedAfter = lastHeard;
        goSafe();
        this.#send({ type: "went_safe" });
      } else if (silentMs >= timeoutMs / 2 && askedAfter !== lastHeard) {
        askedAfter = lastHeard;
        this.#send({ type: "heartbeat_wanted" });
      }
      const leftMs = timeoutMs - silentMs;
      const delayMs = leftMs > 0 ? Math.min(leftMs, timeoutMs / 8) : timeoutMs / 8;
      // If it was this process that stalled, heartbeats are waiting unread: read them first.
      this.#clock.setTimer(delayMs, () => setImmediate(check));
    };
    setImmediate(check);
  }

  #ask(question: Question): Promise<unknown> {
    const id = ++this.#lastId;
    const answer = deferred<unknown>();
    this.#asked.set(id, answer);
    this.#send({ type: "ask", id, question });
    return answer.promise;
  }

  #receive(message: ToProvider): void {
    this.#lastHeard = this.#clock.now();
    if (message.type === "start") this.#brief.resolve(message.brief);
    if (message.type === "serving") this.#serving.resolve();
    if (message.type !== "answer" && message.type !== "refusal") return;
    const asked = this.#asked.get(message.id);
    this.#asked.delete(message.id);
    if (message.type === "answer") asked?.resolve(message.value);
    else asked?.reject(new BowlerError(message.code, message.message));
  }

  #send(message: ToRuntime): void {
    // With the runtime gone, the end of stdin is about to make this process go safe and exit.
    if (process.connected) process.send?.(message, () => undefined);
  }
}
