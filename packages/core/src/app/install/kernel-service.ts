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
  /** Among the units of this user, which needs no root, and not the system's. */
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

/** Writes the unit, or replaces it. Whether it is enabled stays as it was. */
export async function installService(options: ServiceOptions): Promise<ServiceState> {
  const { unitPath, link } = pathsOf(options);
  const text = unitText(options);
  await changing(unitPath, () => writeFileAtomic(unitPath, text, { mode: 0o644 }));
  return { unitPath, enabled: existsSync(link) };
}

/** Has the unit start on boot, or not. A kernel that is running is left alone. */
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
  await changing(link, async () => {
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
    throw unfit(user, "is not the name of a user");
  if (/\p{Cc}|[\s\\]$/u.test(cwd)) throw unfit(cwd, "cannot be a unit's working directory");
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
  if (/\p{Cc}/u.test(word)) throw unfit(word, "has a control character, which a unit cannot hold");
  return `"${word.replaceAll(/["\\]/g, "\\$&").replaceAll("%", "%%")}"`;
}

function unfit(text: string, problem: string): BowlerError {
  return new BowlerError("INVALID_ARGUMENT", `${JSON.stringify(text)} ${problem}`);
}

async function changing(file: string, change: () => Promise<void>): Promise<void> {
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
