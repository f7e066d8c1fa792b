// Writes the files that `systemctl enable` would, and so never needs a running service manager.
import { existsSync } from "node:fs";
import { mkdir, rm, symlink } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { BowlerError, codeOf, messageOf } from "../../base/errors.js";
import { writeFileAtomic } from "../../base/files/write-file-atomic.js";

const UNIT = "bowler-kernel.service";

/** Where the systemd unit `bowler-kernel.service` is. */
export interface ServicePlace {
  /** Makes it a unit of the current user, which needs no root, in place of a system unit. */
  readonly perUser?: boolean;
  /** The root of the file system to change, such as a mounted card. */
  readonly root?: string;
}

/** What the unit starts. */
export interface ServiceOptions extends ServicePlace {
  /** A program's absolute path, and its arguments. */
  readonly command: readonly string[];
  /** Whose account a system unit runs under. By default, root's. */
  readonly user?: string;
  readonly env?: Readonly<Record<string, string>>;
  /** By default, the user's home. */
  readonly cwd?: string;
}

/** The unit's file, and whether it starts on boot. */
export interface ServiceState {
  readonly unitPath: string;
  readonly enabled: boolean;
}

/**
 * Writes the kernel's systemd unit, or replaces it. Whether it is enabled stays as it was.
 *
 * @example
 * ```ts
 * import { installService } from "bowler-sdk/ops";
 *
 * const { unitPath } = await installService({
 *   command: [process.execPath, "/usr/local/bin/bowler", "serve", "/home/pi/bowler.yaml"],
 *   user: "pi",
 * });
 * console.log(`Wrote ${unitPath}`);
 * ```
 */
export async function installService(options: ServiceOptions): Promise<ServiceState> {
  const { unitPath, link } = pathsOf(options);
  const text = unitText(options);
  await writeOrExplain(unitPath, () => writeFileAtomic(unitPath, text, { mode: 0o644 }));
  return { unitPath, enabled: existsSync(link) };
}

/**
 * Sets whether the installed unit starts on boot. A kernel that is running is left alone.
 *
 * @example
 * ```ts
 * import { enableService } from "bowler-sdk/ops";
 *
 * await enableService(true, { perUser: true });
 * ```
 */
export async function enableService(
  enabled: boolean,
  place: ServicePlace = {},
): Promise<ServiceState> {
  const { unitPath, link } = pathsOf(place);
  if (!existsSync(unitPath))
    throw new BowlerError(
      "SERVICE_NOT_FOUND",
      `${unitPath} does not exist; install the service first`,
    );
  await writeOrExplain(link, async () => {
    await rm(link, { force: true });
    if (!enabled) return;
    await mkdir(dirname(link), { recursive: true });
    await symlink(`../${UNIT}`, link);
  });
  return { unitPath, enabled };
}

function targetOf({ perUser }: ServicePlace): string {
  return perUser ? "default.target" : "multi-user.target";
}

function pathsOf(place: ServicePlace): { unitPath: string; link: string } {
  if (place.root === undefined && process.platform !== "linux") {
    throw new BowlerError(
      "NO_SYSTEMD",
      `the service needs systemd, and this is ${process.platform}`,
    );
  }
  const config = process.env.XDG_CONFIG_HOME || join(homedir(), ".config");
  const folder = join(
    place.root ?? "/",
    place.perUser ? join(config, "systemd/user") : "etc/systemd/system",
  );
  return { unitPath: join(folder, UNIT), link: join(folder, `${targetOf(place)}.wants`, UNIT) };
}

function unitText(options: ServiceOptions): string {
  const { command, user, env = {}, cwd = "~", perUser } = options;
  if (user !== undefined && !/^[a-z_][\w.-]*$/i.test(user))
    throw invalidSetting(user, "is not the name of a user");
  if (/\p{Cc}|[\s\\]$/u.test(cwd))
    throw invalidSetting(cwd, "cannot be a unit's working directory");
  // systemd expands variables in the arguments, but not in the program's own path.
  const words = command.map((word, index) =>
    quoted(index > 0 ? word.replaceAll("$", "$$$$") : word),
  );
  return [
    "[Unit]",
    "Description=Bowler kernel",
    ...(perUser ? [] : ["Wants=network-online.target", "After=network-online.target"]),
    "# A board that is plugged in late must still find the kernel trying.",
    "StartLimitIntervalSec=0",
    "",
    "[Service]",
    `ExecStart=${words.join(" ")}`,
    `WorkingDirectory=${cwd.replaceAll("%", "%%")}`,
    ...(perUser ? [] : [`User=${user ?? "root"}`]),
    ...Object.entries(env).map(([name, value]) => `Environment=${quoted(`${name}=${value}`)}`),
    "Restart=on-failure",
    "RestartSec=5",
    "# Only the kernel gets SIGTERM: it needs its providers alive to make the hardware safe.",
    "KillMode=mixed",
    "TimeoutStopSec=60",
    "# A script that runs out of memory must not take the kernel along.",
    "OOMPolicy=continue",
    "",
    "[Install]",
    `WantedBy=${targetOf(options)}`,
    "",
  ].join("\n");
}

function quoted(word: string): string {
  if (/\p{Cc}/u.test(word))
    throw invalidSetting(word, "has a control character, which a unit cannot hold");
  return `"${word.replaceAll(/["\\]/g, "\\$&").replaceAll("%", "%%")}"`;
}

function invalidSetting(text: string, problem: string): BowlerError {
  return new BowlerError("INVALID_ARGUMENT", `${JSON.stringify(text)} ${problem}`);
}

async function writeOrExplain(file: string, change: () => Promise<void>): Promise<void> {
  await change().catch((error: unknown) => {
    const cause = error instanceof BowlerError ? error.cause : error;
    const advice = codeOf(cause) === "EACCES" ? "; use sudo, or a per-user unit" : "";
    throw new BowlerError(
      "FILE_UNWRITABLE",
      `${file} cannot be written: ${messageOf(cause)}${advice}`,
      { cause },
    );
  });
}
