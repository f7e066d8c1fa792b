import type { Interaction, Task } from "../../base/interaction.js";
import type { DevLibrary } from "../../base/user-code/sources.js";
import type { RobotConnection } from "../../model/config/robot-entry.js";
import type { ScriptConfig } from "../../model/config/scripts-section.js";
import type { CallResult } from "../../model/control.js";
import type { Reading, State } from "../../model/state.js";
import type { VariableValue } from "../../model/variables.js";
import type { Limb } from "../limbs/types.js";

/** A named value that others can watch while the script runs. */
export interface ScriptVariable {
  readonly value: VariableValue | undefined;
  set(value: VariableValue): void;
}

/** One robot, whose devices go by their own names, such as `arm` for `desk/arm`. */
export interface ScriptRobot {
  /** The id of its provider. */
  readonly id: string;
  call(device: string, name: string, args?: Readonly<Record<string, unknown>>): Promise<CallResult>;
  /** One of its limbs, whose moves resolve on arrival. */
  limb(device: string): Limb;
  signal(device: string, signalId: string): Reading | undefined;
}

/** What a script's default export is called with. */
export interface ScriptContext {
  /** Calls through the router. Once it resolves, `state` is as fresh as the runtime's. */
  readonly call: (
    handle: string,
    nameOrId: string | number,
    args?: Readonly<Record<string, unknown>>,
    options?: { readonly lease?: string },
  ) => Promise<CallResult>;
  /** A limb by its handle. Its moves resolve on arrival, and `state` then has the arrived readings. */
  readonly limb: (handle: string) => Limb;
  readonly state: Pick<State, "signal" | "device" | "devices">;
  /** The robot that the script was run for, or the machine's only one. */
  readonly robot: ScriptRobot | undefined;
  readonly args: readonly unknown[];
  /** The script environment, which is not the system's. */
  readonly env: Readonly<Record<string, string>>;
  /** A folder that all scripts share, and that outlives them. */
  readonly storage: string;
  /** The variable of that name. With `value`, it is set too. */
  readonly variable: (name: string, value?: VariableValue) => ScriptVariable;
  /** Shows `work` to the user while it runs. */
  readonly task: <T>(description: string, work: (task: Task) => T | Promise<T>) => Promise<T>;
  /** Asks the user. No answer is no. */
  readonly confirm: (question: string) => Promise<boolean>;
  /** Runs a path, from this script's folder, or a Git URI. `env` adds to this script's. */
  readonly runScript: (
    file: string,
    args?: readonly unknown[],
    env?: Readonly<Record<string, string>>,
  ) => Promise<unknown>;
  /** Loads a robot file until the root script ends. By default it is simulated. */
  readonly loadRobot: (
    file: string,
    connection?: RobotConnection,
    options?: { readonly id?: string },
  ) => Promise<ScriptRobot>;
  /** Aborts when the script is cancelled or stopped. Calls are refused from then on. */
  readonly signal: AbortSignal;
}

/** A change in one of a script's tasks. */
export interface ScriptTask {
  /** Unique within one run. */
  readonly id: number;
  readonly description: string;
  /** From 0 to 100, or NaN when that is not known. */
  readonly percent: number;
  readonly state: "running" | "completed" | "failed" | "cancelled";
  readonly error?: string;
}

/** The scripts' storage as a run left it. Paths are relative, with `/` between folders. */
export interface StoredFiles {
  readonly folder: string;
  readonly files: readonly string[];
  /** Those written during the run, by any script. */
  readonly changed: readonly string[];
  readonly removed: readonly string[];
}

/** How a root script is run. */
export interface ScriptOptions {
  /** Its name in events and logs. By default, its file's. */
  readonly name?: string;
  readonly args?: readonly unknown[];
  readonly env?: Readonly<Record<string, string>>;
  /** They hold for this script and all that it imports or runs, and for no other. */
  readonly devs?: readonly DevLibrary[];
  /** The id of the provider that is its `robot`. */
  readonly robot?: string;
  /** Ends it, and makes the devices that it drove safe. */
  readonly signal?: AbortSignal;
  /** The memory that it may use. 256 by default. */
  readonly memoryMb?: number;
  /** How long it may compute without yielding. 750 by default. */
  readonly stallMs?: number;
  /** Opens Node's inspector on loopback. With `wait`, the script starts once a debugger is there. */
  readonly debug?: { readonly port?: number; readonly wait?: boolean };
  /**
   * The folder that gets the storage, in `.bowler/storage`, when the script ends. By default a local
   * script's project, and none for one from Git. A function is handed the storage instead.
   */
  readonly syncTo?: string | false | ((stored: StoredFiles) => Promise<void>);
  /** Replaces the runtime's, for this script's questions and credentials. */
  readonly interaction?: Interaction;
  /** Gets what it prints, and notices on `stderr`. Without it, that goes to the runtime's log. */
  readonly onOutput?: (text: string, stream: "stdout" | "stderr") => void;
  /** Receives each change of its tasks. The first two are the runtime's: `Initializing …` and `Running …`. */
  readonly onTask?: (task: ScriptTask) => void;
}

/** A root script that has not ended. */
export interface RunningScript {
  /** Unique among the scripts that are running: a second `gait.ts` is `gait.ts#2`. */
  readonly name: string;
  /** Undefined until its process has started. */
  readonly pid: number | undefined;
  readonly debugPort: number | undefined;
  readonly variables: ReadonlyMap<string, VariableValue>;
}

/** A script that the config names, and how its last run went. Times are since the Unix epoch. */
export interface NamedScript extends Pick<ScriptConfig, "name" | "start"> {
  /** `ended` is for one that a request, a stop or a change of mode cut short. */
  readonly state: "idle" | "running" | "completed" | "failed" | "ended";
  readonly startedAt: number | undefined;
  readonly endedAt: number | undefined;
  /** Why it failed or was ended. */
  readonly error: string | undefined;
}

/** The scripts under the config's `scripts`. They need no client to keep running. */
export interface NamedScripts {
  list(): NamedScript[];
  /** It answers at once, and `list` says how the run goes. */
  start(name: string): NamedScript;
  /** Resolves once the devices that it drove are safe. Ending one that does not run changes nothing. */
  end(name: string): Promise<NamedScript>;
}
