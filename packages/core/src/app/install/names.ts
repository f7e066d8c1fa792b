export const PACKAGE_NAME = "bowler-sdk";
export const SCOPE = "@bowler-sdk/";
export const CLI_PACKAGE = `${SCOPE}cli`;
/** The `bowler` command within its package. It must not move: old launchers start new kernels by it. */
export const KERNEL_PROGRAM = "dist/entries/bowler.js";
