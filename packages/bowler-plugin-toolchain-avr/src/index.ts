import type { ToolchainPlugin } from "@bowler-sdk/plugins";
import { flash, probe } from "./avrdude.js";
import { compile } from "./compile.js";

/**
 * Compiles firmware with avr-gcc and flashes it with avrdude. It uses the tools on the PATH, and
 * downloads Arduino's builds of them if there are none.
 */
const plugin: ToolchainPlugin = { compile, flash, probe };

export default plugin;
