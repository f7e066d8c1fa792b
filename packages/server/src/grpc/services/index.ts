import type { Kernel } from "../kernel.js";
import type { Methods } from "../method.js";
import { dataLogging } from "./data-logging.js";
import { displaySettings } from "./display-settings.js";
import { gitFs } from "./git-fs.js";
import { hardware } from "./hardware.js";
import { launcher } from "./launcher.js";
import { lifecycle } from "./lifecycle.js";
import { pluginManager } from "./plugin-manager.js";
import { policyService } from "./policy-service.js";
import { scriptHost } from "./script-host.js";

/** Each is called once, when the kernel listens. */
export const SERVICES: readonly ((kernel: Kernel) => Methods)[] = [
  dataLogging,
  displaySettings,
  gitFs,
  hardware,
  launcher,
  lifecycle,
  pluginManager,
  policyService,
  scriptHost,
];
