import { fork } from "node:child_process";
import { mkdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { parseMap, type TargetEvent } from "@bowler-sdk/vloop";
import { deferred } from "../../base/deferred.js";
import { BowlerError } from "../../base/errors.js";
import type { LogLevel } from "../../base/log.js";
import { entryFile } from "../../base/package-files.js";
import { readVloopMap } from "./vloop-files.js";

/** The message that starts the target's process. */
export interface SimulationRequest {
  readonly mapText: string;
  readonly memory: string;
}

/** The messages that the target's process sends back. */
export type SimulationReport =
  TargetEvent | { readonly type: "started" } | { readonly type: "failed"; readonly reason: string };

export interface Simulation {
  readonly memory: string;
  stop(): Promise<void>;
}

/** Runs the reference target in a process of its own, which ends whenever this process does. */
export async function startSimulation(
  mapFile: string,
  folder: string,
  log: (level: LogLevel, message: string) => void,
): Promise<Simulation> {
  const mapText = await readVloopMap(mapFile, (text) => (parseMap(text), text));
  const memory = join(folder, "simulated-target.mem");
  await mkdir(folder, { recursive: true });
  await rm(memory, { force: true });

  const child = fork(entryFile("vloop-target"), { stdio: ["ignore", "ignore", "inherit", "ipc"] });
  const started = deferred();
  const exited = deferred();
  const fail = (reason: string): void =>
    started.reject(new BowlerError("TARGET_DIED", `the simulated vloop target failed: ${reason}`));
  child.on("error", ({ message }) => fail(message));
  child.on("exit", (code, signal) => {
    fail(`it ended with ${signal ?? `code ${code ?? "unknown"}`}`);
    exited.resolve();
  });
  child.on("message", (report: SimulationReport) => {
    if (report.type === "started") started.resolve();
    if (report.type === "failed") fail(report.reason);
    if (report.type === "check_failed") {
      log(
        "warn",
        `the simulated target dropped the values of ${report.component}: ${report.reason}`,
      );
    }
  });
  child.send({ mapText, memory } satisfies SimulationRequest);
  await started.promise;

  return {
    memory,
    async stop() {
      child.kill("SIGKILL");
      await exited.promise;
      await rm(memory, { force: true });
    },
  };
}
