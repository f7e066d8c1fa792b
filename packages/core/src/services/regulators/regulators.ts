import { REGULATORS, type RegulatorConfig } from "../../model/config/regulators-section.js";
import type { SafetyConfig } from "../../model/config/types.js";
import type { Device } from "../../model/device.js";
import type { EventType } from "../../model/events.js";
import type { CallRouter } from "../../runtime/control/call-router.js";
import type { StopLatch } from "../../runtime/safety/stop-latch.js";
import type { Service } from "../service.js";
import { LocalDevices, type LocalDevicesOptions } from "../signals/local-devices.js";
import { savedItems } from "../signals/saved-items.js";
import { follow } from "../signals/readings.js";
import { checkRegulators, type CheckedRegulator } from "./check-regulators.js";
import { Regulator, type RegulatorOptions } from "./regulator.js";
import { savedRegulatorSchema, wiringOf, type SavedRegulator } from "./settings.js";

/** The events after which a regulator may have to wait, or may go on. */
const OF_OBSTACLES: ReadonlySet<EventType> = new Set([
  "alarm_change",
  "arming_change",
  "lease_change",
  "provider_health_change",
]);

type RegulatorsOptions = LocalDevicesOptions &
  Omit<RegulatorOptions, "isLatched" | "publish" | "onChange"> & {
    readonly config: { readonly safety: SafetyConfig };
    readonly router: Pick<CallRouter, "onMakingSafe">;
    readonly latch: StopLatch;
  };

/** The regulators of the config, each of which is the device `regulators/ID`. */
export class Regulators implements Service {
  /** Called when a setting has changed, or a regulator was switched on or off. */
  onChange: (() => void) | undefined;
  readonly #options: RegulatorsOptions;
  readonly #local: LocalDevices;
  #regulators = new Map<string, Regulator>();
  #stopFollowing: (() => void)[] = [];
  /** The shutdown switches every regulator off, which is no setting of theirs. */
  #beforeShutdown: SavedRegulator[] | undefined;

  constructor(options: RegulatorsOptions) {
    this.#options = options;
    this.#local = new LocalDevices(REGULATORS, options, ({ id }, name, args) =>
      this.#regulators.get(id)?.answer(name, args),
    );
    const review = (): void => this.#regulators.forEach((regulator) => regulator.review());
    options.router.onMakingSafe((notice) =>
      this.#regulators.forEach((one) => one.noteMadeSafe(notice)),
    );
    options.events.listen((event) => {
      if (OF_OBSTACLES.has(event.type)) review();
      if (event.type === "safe_state") this.#regulators.forEach((one) => one.noteReport(event));
    });
    // This runs ahead of the hooks of a transition, so they have the last word.
    options.modeState.watch(review);
  }

  /**
   * Checks `section` against `devices`, which include its own. Returns the function that
   * puts it in force, with the settings of a snapshot or else those that were in force.
   */
  prepare(
    section: readonly RegulatorConfig[],
    devices: readonly Device[],
  ): (saved?: unknown) => void {
    if (section.length > 0) this.#local.checkIdIsFree();
    const checked = checkRegulators(section, devices, this.#options.config.safety);
    const own = devices.filter(({ providerId }) => section.length > 0 && providerId === REGULATORS);
    return (saved = this.snapshot()) =>
      this.#options.events.together(() => this.#apply(checked, own, parseSaved(saved)));
  }

  snapshot(): SavedRegulator[] {
    return this.#beforeShutdown ?? [...this.#regulators.values()].map((one) => one.snapshot());
  }

  halt(): void {
    this.#beforeShutdown = this.snapshot();
    for (const regulator of this.#regulators.values()) regulator.halt();
  }

  #apply(
    entries: readonly CheckedRegulator[],
    devices: readonly Device[],
    saved: ReadonlyMap<string, SavedRegulator>,
  ): void {
    for (const stop of this.#stopFollowing) stop();
    for (const [id, regulator] of this.#regulators) {
      const next = entries.find(({ config }) => config.id === id);
      if (next && wiringOf(next.config) === wiringOf(regulator.config)) continue;
      regulator.remove();
      this.#regulators.delete(id);
    }
    this.#local.replace(
      devices,
      entries.map(({ input }) => input),
    );
    this.#stopFollowing = entries.map((checked) => {
      const regulator = this.#regulators.get(checked.config.id) ?? this.#add(checked);
      regulator.configure(checked, saved.get(checked.config.id));
      return follow(this.#options, [checked.input], () => regulator.review());
    });
  }

  #add(checked: CheckedRegulator): Regulator {
    const { id } = checked.config;
    const regulator = new Regulator(checked, {
      ...this.#options,
      isLatched: () => this.#options.latch.current !== undefined,
      publish: (handle, values) => {
        if (this.#regulators.get(id) === regulator) this.#local.publish(handle, values);
      },
      onChange: () => this.onChange?.(),
    });
    this.#regulators.set(id, regulator);
    // Alarms are judged, and a snapshot is restored, before its first step.
    queueMicrotask(() => {
      if (this.#regulators.get(id) === regulator && !this.#beforeShutdown) regulator.start();
    });
    return regulator;
  }
}

function parseSaved(snapshot: unknown): Map<string, SavedRegulator> {
  return new Map(savedItems(savedRegulatorSchema, snapshot).map((one) => [one.id, one]));
}
