import { readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { ProviderConfigInput } from "bowler-sdk";
import { repoRoot, tempFolder } from "./files.js";

/** How the fake provider behaves. It reads this anew for each request. */
export interface Script {
  devices?: {
    id: string;
    tags?: object;
    staleAfterMs?: number;
    pollHintHz?: number;
    functions?: string[];
  }[];
  /** Operations or functions at which it stalls, until they are taken off the list. */
  hold?: string[];
  workMs?: Record<string, number>;
  /** Status codes by operation, or by operation and device: `"readSignals motor"`. */
  failing?: Record<string, string>;
  health?: string;
  estop?: boolean;
  stuckAt?: number;
  wholeSeconds?: boolean;
  version?: string;
  /** Text for stdout, ahead of each reply. */
  print?: string;
  stderr?: string;
  exitWith?: number;
  /** It starts children, and neither they nor it heed the end of input or SIGTERM. */
  stubborn?: boolean;
}

interface JournalEntry {
  pid: number;
  started?: true;
  /** Earlier processes of this provider that were alive when this one started. */
  sawOthers?: number[];
  child?: number;
  got?: string;
  /** How many earlier requests were still open when this one came. */
  unanswered?: number;
  ran?: string;
}

/** A scripted provider process, and a record of what reached it. */
export function fakeProvider(
  id: string,
  script: Script = {},
  settings: Partial<ProviderConfigInput> = {},
) {
  const folder = tempFolder({ journal: "", script: JSON.stringify(script) });
  let forgotten = 0;
  const whole = (): JournalEntry[] =>
    readFileSync(join(folder, "journal"), "utf8")
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const journal = () => whole().slice(forgotten);
  const args = [join(repoRoot, "test/support/fake-provider.mjs"), folder];
  return {
    entry: { id, command: process.execPath, args, ...settings } as ProviderConfigInput,
    set(changes: Script) {
      writeFileSync(join(folder, "next"), JSON.stringify((script = { ...script, ...changes })));
      renameSync(join(folder, "next"), join(folder, "script"));
    },
    journal,
    /** Leaves what has happened so far out of `journal`, `got` and `ran`. */
    forget: () => void (forgotten = whole().length),
    /** Every request that reached it, run or not. */
    got: () => journal().flatMap(({ got }) => got ?? []),
    /** The calls that it carried out, such as `motor.set_speed(5)`. */
    ran: () => journal().flatMap(({ ran }) => ran ?? []),
    pids: () => whole().flatMap(({ started, pid }) => (started ? pid : [])),
    children: () => whole().flatMap(({ child }) => child ?? []),
    signal(name: NodeJS.Signals) {
      process.kill(this.pids().at(-1)!, name);
    },
  };
}

export type Fake = ReturnType<typeof fakeProvider>;

/** A zombie counts as dead: in a container nobody may be there to reap it. */
export function isAlive(pid: number) {
  try {
    process.kill(pid, 0);
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

/** The living children of a process, on Linux. */
export function childrenOf(parent: number) {
  const parentOf = (pid: number) => {
    try {
      return Number(/\) \S (\d+)/.exec(readFileSync(`/proc/${pid}/stat`, "utf8"))?.[1]);
    } catch {
      return undefined;
    }
  };
  return readdirSync("/proc")
    .map(Number)
    .filter((pid) => parentOf(pid) === parent && isAlive(pid));
}

/** A provider on our SDK with the device `p/relay`, whose safe state is unverified. */
export const UNVERIFIED_ENTRY = {
  id: "p",
  command: process.execPath,
  args: [join(import.meta.dirname, "unverified-provider.mjs")],
};
