import type { Device } from "../../model/device.js";

/** Keeps unattended callers from undoing what an alarm made safe, until that alarm is dealt with. */
export class Holds {
  /** By the id of the alarm. Undefined stands for every device. */
  readonly #byAlarm = new Map<string, ReadonlySet<string> | undefined>();

  place(alarm: string, handles: readonly string[] | undefined): void {
    this.#byAlarm.set(alarm, handles && new Set(handles));
  }

  release(alarm: string): void {
    this.#byAlarm.delete(alarm);
  }

  has(alarm: string): boolean {
    return this.#byAlarm.has(alarm);
  }

  /** The id of an alarm that holds `device`, if any does. */
  on({ handle }: Pick<Device, "handle">): string | undefined {
    for (const [alarm, handles] of this.#byAlarm) if (handles?.has(handle) ?? true) return alarm;
    return undefined;
  }
}
