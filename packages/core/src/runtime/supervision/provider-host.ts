import { BowlerError } from "../../base/errors.js";
import type { ProviderConfig } from "../../model/config/types.js";
import type { Device } from "../../model/device.js";
import type { ProviderContext } from "./context.js";
import type { PendingCall } from "./pending-call.js";
import { Supervisor } from "./supervisor.js";

/** The providers of one runtime. */
export class ProviderHost {
  readonly #context: ProviderContext;
  readonly #supervisors = new Map<string, Supervisor>();

  constructor(context: ProviderContext) {
    this.#context = context;
  }

  all(): Supervisor[] {
    return [...this.#supervisors.values()];
  }

  find(id: string): Supervisor | undefined {
    return this.#supervisors.get(id);
  }

  get(id: string): Supervisor {
    const supervisor = this.#supervisors.get(id);
    if (supervisor) return supervisor;
    throw this.#context.registry.noSuchProvider(id);
  }

  /** Registers a provider, without starting it. */
  add(entry: ProviderConfig, interaction = this.#context.interaction): Supervisor {
    // The registry also has the ids under which the runtime's own devices stand.
    if (this.#context.registry.providerIds().includes(entry.id)) {
      throw new BowlerError("PROVIDER_EXISTS", `there is already a provider "${entry.id}"`);
    }
    const supervisor = new Supervisor(entry, { ...this.#context, interaction });
    this.#supervisors.set(entry.id, supervisor);
    // Devices are listed in the order of their providers, whichever is up first.
    this.#context.registry.replace(entry.id, []);
    return supervisor;
  }

  /** Ends a provider and forgets it. Its id is taken until its process is gone. */
  async remove(supervisor: Supervisor): Promise<void> {
    await supervisor.close();
    if (this.#supervisors.get(supervisor.entry.id) !== supervisor) return;
    this.#supervisors.delete(supervisor.entry.id);
    supervisor.forgetDevices();
  }

  resumeWaiting(): void {
    for (const { session } of this.#supervisors.values()) session?.dispatcher.resume();
  }

  /** Refuses each waiting call, among those to `devices`' providers, for which `objectionTo` has a reason. */
  refuseWaiting(
    objectionTo: (call: PendingCall) => BowlerError | undefined,
    devices?: readonly Device[],
  ): void {
    const ids = devices
      ? new Set(devices.map(({ providerId }) => providerId))
      : this.#supervisors.keys();
    for (const id of ids) this.#supervisors.get(id)?.session?.dispatcher.refuseWaiting(objectionTo);
  }
}
