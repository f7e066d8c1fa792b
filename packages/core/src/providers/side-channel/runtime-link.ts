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
  #lastId = 0;
  #lastHeard = performance.now();

  constructor() {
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

  /** Calls `goSafe` each time the runtime falls silent for `timeoutMs`. */
  watchHeartbeat(timeoutMs: number, goSafe: () => void): void {
    let lapsedAfter: number | undefined;
    const check = (): void => {
      const left = this.#lastHeard + timeoutMs - performance.now();
      if (left <= 0 && lapsedAfter !== this.#lastHeard) {
        lapsedAfter = this.#lastHeard;
        goSafe();
        this.#send({ type: "went_safe" });
      }
      // If it was this process that stalled, heartbeats are waiting unread: look before judging.
      setTimeout(() => setImmediate(check), left > 0 ? left : timeoutMs / 4).unref();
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
    this.#lastHeard = performance.now();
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
