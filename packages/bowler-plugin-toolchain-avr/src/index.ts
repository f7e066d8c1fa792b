import type { ToolchainPlugin } from "@bowler-sdk/plugins";
import { flash, probe } from "./avrdude.js";
import { compile } from "./compile.js";

const plugin: ToolchainPlugin = { compile, flash, probe };

export default plugin;
