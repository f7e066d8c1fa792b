import { AdppError, type DeviceDefinition, type FunctionDefinition } from "@bowler-sdk/adpp";
import { deferred, type Deferred } from "../../base/deferred.js";
import { BowlerError } from "../../base/errors.js";

/** Reads fail for this long, so that a good one cannot overtake them and hide the loss. */
const REPEAT_MS = 100;

/** Why hardware was lost. `code` becomes that of the calls which are refused for it. */
export interface Loss {
  readonly code: string;
  readonly message: string;
}

export function errorOf({ code, message }: Loss): BowlerError {
  return new BowlerError(code, message);
}

/**
 * Makes sure that the runtime learns of each loss of hardware, however soon that is back. Until it
 * has, a device fails its reads as UNAVAILABLE and takes no command, only its safe state.
 */
export class LossNotice {
  readonly #ongoing: () => Loss | undefined;
  #ids: readonly string[] = [];
  #latest: Loss | undefined;
  /** The devices that are yet to be read well again, and when a read of each first failed. */
  readonly #unread = new Map<string, number | undefined>();
  #delivered: Deferred<void> | undefined;

  /** `ongoing` gives the loss for as long as the hardware is away. */
  constructor(ongoing: () => Loss | undefined) {
    this.#ongoing = ongoing;
  }

  /** Resolves once the runtime knows of every loss so far, and has read each device again. */
  get delivered(): Promise<void> {
    return this.#unread.size === 0 ? Promise.resolve() : (this.#delivered ??= deferred()).promise;
  }

  /** Returns `devices` with this behaviour. They take the place of any that were given before. */
  guard(devices: readonly DeviceDefinition[]): DeviceDefinition[] {
    // One without signals is never read, and would be waited for without end.
    this.#ids = devices.flatMap(({ id, signals = {} }) => (Object.keys(signals).length ? id : []));
    return devices.map((device) => ({
      ...device,
      refresh: (context) => {
        this.#checkRead(device.id);
        return device.refresh?.(context);
      },
      functions: Object.fromEntries(
        Object.entries(device.functions ?? {}).map(([name, own]) => [
          name,
          this.#guardFunction(device.id, own),
        ]),
      ),
    }));
  }

  note(loss: Loss): void {
    this.#latest = loss;
    this.#unread.clear();
    for (const id of this.#ids) this.#unread.set(id, undefined);
  }

  #guardFunction(id: string, own: FunctionDefinition): FunctionDefinition {
    if (own.category === "READ") return own;
    return {
      ...own,
      run: (args, context) => {
        if (this.#unread.has(id)) throw this.#unavailable();
        return own.run(args, context);
      },
    };
  }

  #checkRead(id: string): void {
    if (!this.#unread.has(id)) return;
    const now = performance.now();
    const firstFailedAt = this.#unread.get(id) ?? now;
    this.#unread.set(id, firstFailedAt);
    if (this.#ongoing() || now - firstFailedAt < REPEAT_MS) throw this.#unavailable();
    this.#unread.delete(id);
    if (this.#unread.size > 0) return;
    this.#delivered?.resolve();
    this.#delivered = undefined;
  }

  #unavailable(): AdppError {
    const { code = "", message = "" } = this.#ongoing() ?? this.#latest ?? {};
    return new AdppError("UNAVAILABLE", message, { details: { code } });
  }
}
