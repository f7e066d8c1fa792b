// Installs and builds whatever is missing or out of date. It imports only Node's own modules until
// the install is done. `--types` adds type declarations, and `--types=NAME` those of one package.
// `--ci` installs with `npm ci`, which refuses a lock file that is out of date.
import { execSync } from "node:child_process";
import { rmSync } from "node:fs";
import { chdir, env, argv } from "node:process";
import { fileURLToPath } from "node:url";
import { lockedPackages, unlessFresh } from "./stamps.mjs";

chdir(fileURLToPath(new URL("..", import.meta.url)));

const INSTALLED = "node_modules/.installed";
/** Under `npm install --global` or `npm pack --workspace`, these would apply to our install too. */
const CALLERS_SETTINGS = /^npm_config_(global|location|prefix|global_prefix|dry_run|workspaces?)$/i;

const isCi = argv.includes("--ci");
if (isCi) rmSync(INSTALLED, { force: true });
await unlessFresh(INSTALLED, lockedPackages(), () => {
  const local = Object.entries(env).filter(([key]) => !CALLERS_SETTINGS.test(key));
  const command = isCi ? "npm ci" : "npm install --no-save";
  console.error("Installing dependencies");
  execSync(`${command} --include=dev --ignore-scripts --no-audit --no-fund`, {
    env: Object.fromEntries(local),
    stdio: ["ignore", 2, 2],
  });
});

const { buildCode, buildTypes } = await import("./build.mjs");
await buildCode();
const types = argv.find((arg) => arg.startsWith("--types"));
if (types) await buildTypes(types.split("=")[1]);
