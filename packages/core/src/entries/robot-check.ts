// Loads the plugins of one robot file for `describeRobot`, reports, and exits.
import { BowlerError, codeOf, messageOf } from "../base/errors.js";
import { findPluginOnHost } from "../model/plugins/open-plugin-manager.js";
import { planRobotFile } from "../providers/robot/load-robot.js";
import type { CheckReport } from "../robot/describe-robot.js";

// Listening also keeps the process alive while a plugin waits for something that never comes.
process.on("disconnect", () => process.exit(1));

const report = await planRobotFile(process.argv[2] ?? "", findPluginOnHost).then(
  ({ description }): CheckReport => ({ robot: description }),
  (error: unknown): CheckReport => ({
    code: codeOf(error) ?? "PLUGIN_FAILED",
    message: messageOf(error),
    ...(error instanceof BowlerError && { location: error.location, details: error.details }),
  }),
);
process.send?.(report, () => process.exit(0));
