import type { Command, Values } from "@bowler-sdk/plugins";
import { errorOf, type Loss } from "../../../side-channel/loss-notice.js";
import { refuseResource, type Drive, type DriveStatus } from "../../drive.js";
import type { LoadContext, ResourceReadings } from "../../drive.js";
import { BUS_NAME } from "../../plan/i2c-bus.js";
import type { ChipResource, PlannedChip } from "../../plan/plan.js";
import type { BoardDrive } from "../board-drive.js";
import { Bus } from "./bus.js";
import { Chip } from "./chip.js";

const DRIVER_LIMIT_MS = 2000;

export interface I2cDriveOptions extends Pick<LoadContext, "clock" | "log"> {
  readonly pollMs: number;
  readonly watchdogMs: number;
}

/** A board and the chips on its I2C bus. A chip that is lost takes nothing else with it. */
export class I2cDrive implements Drive {
  readonly #board: BoardDrive;
  readonly #bus: Bus;
  readonly #places = new Map<string, { readonly chip: Chip; readonly resource: ChipResource }>();
  readonly #lossListeners: ((resources: readonly string[], loss: Loss) => void)[] = [];
  readonly #closing = new AbortController();
  #chips: readonly Chip[];

  private constructor(board: BoardDrive, plans: readonly PlannedChip[], options: I2cDriveOptions) {
    this.#board = board;
    this.#bus = new Bus(
      plans.flatMap(({ resources }) => resources),
      (work, urgency) =>
        board.run((session) => work((request) => session.transfer(BUS_NAME, request)), urgency),
    );
    this.#chips = plans.map(
      (plan) =>
        new Chip(plan, {
          ...options,
          bus: this.#bus,
          // A link that is given longer than this is too slow for it.
          limitMs: Math.max(DRIVER_LIMIT_MS, options.watchdogMs),
          isBoardThere: () => board.status.problem === undefined,
          onLoss: (names, loss) => this.#lossListeners.forEach((listener) => listener(names, loss)),
        }),
    );
    board.onLoss((loss) => {
      this.#bus.reset(errorOf(loss));
      for (const chip of this.#chips) chip.interrupt(loss);
    });
  }

  /** Sets each chip up and reads it once. One that is not there is waited for, unless it is optional. */
  static async start(
    board: BoardDrive,
    plans: readonly PlannedChip[],
    options: I2cDriveOptions,
  ): Promise<I2cDrive> {
    const drive = new I2cDrive(board, plans, options);
    await Promise.all(drive.#chips.map((chip) => chip.cycle()));
    const absent = drive.#chips.filter(
      ({ loss, plan }) => loss && plan.resources.every(({ optional }) => optional),
    );
    for (const { loss, plan } of absent)
      for (const resource of plan.resources) refuseResource(resource, loss?.message ?? "", options);
    drive.#chips = drive.#chips.filter((chip) => !absent.includes(chip));
    for (const chip of drive.#chips) {
      for (const resource of chip.plan.resources)
        drive.#places.set(resource.name, { chip, resource });
      void chip.keepCycling(drive.#closing.signal);
    }
    return drive;
  }

  get status(): DriveStatus {
    return this.#board.status;
  }

  has(resource: string): boolean {
    return this.#places.has(resource) || this.#board.has(resource);
  }

  /** All are queued at once, so that no stop can come between them and be undone. */
  async write(commands: ReadonlyMap<string, Command>): Promise<void> {
    const sends = this.#chips.flatMap((chip) => {
      const own = chip.plan.resources.flatMap((resource) => {
        const command = commands.get(resource.name);
        return command === undefined ? [] : [[resource, command] as const];
      });
      return own.length > 0 ? chip.prepare(own) : [];
    });
    const others = new Map([...commands].filter(([name]) => !this.#places.has(name)));
    if (others.size > 0 || sends.length === 0) sends.push(() => this.#board.write(others));
    await Promise.all(sends.map((send) => send()));
  }

  async makeSafe(resources: readonly string[]): Promise<void> {
    const ofPins = this.#board.makeSafe(resources);
    const ofChips = this.#chips.flatMap((chip) => {
      const outputs = chip.plan.resources.filter((one) => one.safe && resources.includes(one.name));
      return outputs.length > 0 ? chip.stop(outputs) : [];
    });
    // The caller may shut down on a failure, so the others are given their time first.
    await Promise.allSettled([ofPins, ...ofChips]);
    await Promise.all([ofPins, ...ofChips]);
  }

  commanded(name: string): Values | undefined {
    const place = this.#places.get(name);
    return place ? place.chip.commanded(place.resource) : this.#board.commanded(name);
  }

  counted(resource: string): number | undefined {
    return this.#board.counted(resource);
  }

  read(name: string): ResourceReadings {
    const place = this.#places.get(name);
    return place ? place.chip.read(place.resource) : this.#board.read(name);
  }

  lossOf(resource: string): Loss | undefined {
    return this.#places.get(resource)?.chip.loss;
  }

  onLoss(listener: (loss: Loss) => void): void {
    this.#board.onLoss(listener);
  }

  onResourceLoss(listener: (resources: readonly string[], loss: Loss) => void): void {
    this.#lossListeners.push(listener);
  }

  /** The board replays the safe writes as its session ends. */
  close(): Promise<void> {
    this.#closing.abort();
    this.#lossListeners.length = 0;
    const loss = { code: "BOARD_UNREACHABLE", message: "the robot has shut down" };
    for (const chip of this.#chips) chip.interrupt(loss);
    return this.#board.close();
  }
}
