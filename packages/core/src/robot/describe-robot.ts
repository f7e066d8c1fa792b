import { fork } from "node:child_process";
import type { RobotDescription } from "@bowler-sdk/plugins";
import { BowlerError, type BowlerErrorOptions } from "../base/errors.js";
import { checkOptionKeys } from "../base/option-keys.js";
import { entryFile } from "../base/package-files.js";

const STDERR_TAIL_LENGTH = 2000;

/** The message that the checking process sends back: the description, or an error. */
export type CheckReport =
  | { readonly robot: RobotDescription }
  | ({ readonly code: string; readonly message: string } & BowlerErrorOptions);

/** Options of {@link describeRobot}. */
export interface DescribeRobotOptions {
  /** Ends the check, which then rejects. */
  readonly signal?: AbortSignal;
  /** How long the plugins may take. 30000 by default. */
  readonly timeoutMs?: number;
}

/**
 * Reads a robot file, and resolves to the description that the kinematics and export functions
 * take.
 *
 * It checks all that can be checked without a board: the file's form, its plugins, and whether its
 * resources suit its device. If one is wrong, it rejects with the error that loading the robot
 * would give. The plugins run in a process of their own.
 *
 * @example
 * ```ts
 * import { describeRobot } from "bowler-sdk/robot";
 *
 * const robot = await describeRobot("arm.robot.yaml");
 * for (const { name, links } of robot.limbs) console.log(`${name} has ${links.length} links`);
 * ```
 */
export function describeRobot(
  file: string,
  options: DescribeRobotOptions = {},
): Promise<RobotDescription> {
  return new Promise((resolve, reject) => {
    checkOptionKeys("describeRobot", options, { signal: true, timeoutMs: true });
    const { signal, timeoutMs = 30_000 } = options;
    const child = fork(entryFile("robot-check"), [file], {
      execArgv: [],
      stdio: ["ignore", "ignore", "pipe", "ipc"],
      signal,
      timeout: timeoutMs,
      killSignal: "SIGKILL",
    });
    let report: CheckReport | undefined;
    let stderrTail = "";
    child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      stderrTail = (stderrTail + text).slice(-STDERR_TAIL_LENGTH);
    });
    child.on("message", (message: CheckReport) => (report = message));
    child.on("error", reject);
    child.on("close", (exitCode) => {
      const problem = child.killed
        ? `did not load within ${timeoutMs} ms`
        : `ended its process with code ${String(exitCode)}`;
      const message = `a plugin of ${file} ${problem}\n${stderrTail}`.trim();
      report ??= { code: "PLUGIN_FAILED", message, location: { file } };
      if ("robot" in report) resolve(report.robot);
      else reject(new BowlerError(report.code, report.message, report));
    });
  });
}
