export const PACKAGE_NAME = "bowler-sdk";
/** Within the package. An old launcher starts every later kernel by this path. */
export const KERNEL_PROGRAM = "dist/entries/bowler.js";
