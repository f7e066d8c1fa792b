import type { Duplex } from "node:stream";
import type { Values } from "../contracts/resource.js";
import type { BuildTarget } from "../contracts/toolchain.js";

/** Options of {@link checkPlugin}. A package may also give them as `bowler.test` in its package.json. */
export interface PluginCheckOptions {
  /** The chip for a toolchain or a board-level simulator. An Arduino Uno's by default. */
  readonly target?: BuildTarget;
  /** A program that a toolchain must accept. An empty `main` in C by default. */
  readonly program?: string;
  /**
   * What a device's driver is tried on. In package.json it is the path of a module that has this as
   * its default export.
   */
  readonly hardware?: DriverHardware;
  /** A resource-level simulator's `options` for the rule on objects. They should make some. */
  readonly sceneOptions?: Readonly<Record<string, unknown>>;
  /** Rules to skip. */
  readonly waive?: readonly string[];
  /** How long one rule may take, in milliseconds. 60000 by default. */
  readonly timeoutMs?: number;
}

/** Real hardware, or a stand-in for it, on which a driver is tested. */
export interface DriverHardware {
  /** What is connected, as a robot file would name it. Settings that are left out have their defaults. */
  readonly resources: readonly {
    readonly name: string;
    readonly type: string;
    readonly id?: number;
    readonly settings?: Values;
  }[];
  /** The speed of its link. The driver's own by default. */
  readonly baud?: number;
  /** Whether it may only be connected and read, so that the rules which command it are skipped. */
  readonly readOnly?: boolean;
  /** Gives a new port to the same hardware. The kit destroys each when it is done with it. */
  open(baud: number): Duplex | Promise<Duplex>;
  /** A stand-in's own word on a resource. Without it, the kit has only the driver's readings. */
  inspect?(resource: string): { readonly value: number; readonly isEngaged: boolean };
  /** Turns a released actuator of a stand-in well away from where it is, as a person would. */
  moveByHand?(resource: string): void;
}

/** How a plugin did on one rule. */
export interface PluginRuleResult {
  /** A stable name, such as `resource.encode`. */
  readonly rule: string;
  /** What the rule demands. */
  readonly description: string;
  readonly outcome: "pass" | "fail" | "skip";
  /** What was wrong, or why the rule was skipped. */
  readonly detail: string;
}

/** What {@link checkPlugin} found. */
export interface PluginReport {
  /** Whether no rule failed. */
  readonly passed: boolean;
  readonly results: readonly PluginRuleResult[];
}
