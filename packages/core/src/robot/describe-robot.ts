import { fork } from "node:child_process";
import type { RobotDescription } from "@bowler-sdk/plugins";
import { BowlerError, type BowlerErrorOptions } from "../base/errors.js";
import { entryFile } from "../base/package-files.js";
import { checkOptions } from "./check-options.js";

const KEPT_OUTPUT = 2000;

/** What the checking process answers. */
export type CheckReport =
  | { readonly robot: RobotDescription }
  | ({ readonly code: string; readonly message: string } & BowlerErrorOptions);

/** Options of {@link describeRobot}. */
export interface DescribeRobotOptions {
  readonly signal?: AbortSignal;
  /** How long the plugins may take. 30000 by default. */
  readonly timeoutMs?: number;
}

/**
 * Checks a robot file as far as is possible with no board: its form, its plugins, and whether its
 * resources suit its device. The plugins run in a process of their own. Resolves to the robot's
 * description, or rejects with the error that loading it would give.
 */
export function describeRobot(
  file: string,
  options: DescribeRobotOptions = {},
): Promise<RobotDescription> {
  return new Promise((resolve, reject) => {
    checkOptions("describeRobot", options, ["signal", "timeoutMs"]);
    const { signal, timeoutMs = 30_000 } = options;
    const child = fork(entryFile("robot-check"), [file], {
      execArgv: [],
      stdio: ["ignore", "ignore", "pipe", "ipc"],
      signal,
      timeout: timeoutMs,
      killSignal: "SIGKILL",
    });
    let report: CheckReport | undefined;
    let output = "";
    child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      output = (output + text).slice(-KEPT_OUTPUT);
    });
    child.on("message", (message: CheckReport) => (report = message));
    child.on("error", reject);
    child.on("close", (exitCode) => {
      const how = child.killed
        ? `did not load within ${timeoutMs} ms`
        : `ended its process with code ${String(exitCode)}`;
      const message = `a plugin of ${file} ${how}\n${output}`.trim();
      report ??= { code: "PLUGIN_FAILED", message, location: { file } };
      if ("robot" in report) resolve(report.robot);
      else reject(new BowlerError(report.code, report.message, report));
    });
  });
}
