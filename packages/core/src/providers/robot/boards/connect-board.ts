import type { BoardSimulator, SimulatorContext } from "@bowler-sdk/plugins";
import { BowlerError } from "../../../base/errors.js";
import type { BoardConnection, RobotEntry } from "../../../model/config/robot-entry.js";
import { refuseResource, type Drive, type LoadContext } from "../drive.js";
import { step } from "../load-steps.js";
import { BUS_NAME } from "../plan/i2c-bus.js";
import type { RobotPlan } from "../plan/plan.js";
import { BoardDrive } from "./board-drive.js";
import { ensureSupport, type Supported, type SupportOptions } from "./ensure-support.js";
import { I2cDrive } from "./i2c/i2c-drive.js";
import { DEFAULT_BAUD, findEndpoint } from "./links/find-endpoint.js";
import type { Endpoint } from "./links/link.js";
import { reconnect } from "./reconnect.js";
import { assignIdentity } from "./rpc/operations.js";
import { Session } from "./session.js";

const POLL_MS = 20;

export type BoardSettings = Omit<RobotEntry, "connection"> & { readonly poll_interval_ms?: number };

/** Connects to a board, flashes it if need be, and runs discovery. */
export async function connectBoard(
  plan: RobotPlan,
  connection: BoardConnection,
  settings: BoardSettings,
  context: LoadContext,
): Promise<Drive> {
  const endpoint = await step("support", () => {
    if (!plan.device) throw noDeviceError(plan, "names no device, so it can only be simulated");
    return findEndpoint(connection);
  });
  const baud = ("serial" in connection ? connection.baud : undefined) ?? DEFAULT_BAUD;
  return driveEndpoint(plan, { endpoint, baud }, settings, context);
}

/** Does the same as `connectBoard` on an emulated board, which stops when the drive is closed. */
export async function connectEmulatedBoard(
  plan: RobotPlan,
  { simulator, options }: { simulator: BoardSimulator; options: SimulatorContext["options"] },
  settings: BoardSettings,
  context: LoadContext,
): Promise<Drive> {
  const board = await step("support", () => {
    const target = plan.device?.firmware?.target;
    if (!target) throw noDeviceError(plan, "names no device that firmware can be generated for");
    return simulator.start(target, { dataDir: context.dataDir, options });
  });
  try {
    const endpoint = await step("support", () => findEndpoint({ serial: board.port }));
    const link = { endpoint, baud: DEFAULT_BAUD, dispose: () => board.dispose() };
    return await driveEndpoint(plan, link, { ...settings, overwrite_firmware: "always" }, context);
  } catch (error) {
    await board.dispose();
    throw error;
  }
}

export async function driveEndpoint(
  plan: RobotPlan,
  { endpoint, baud, dispose }: { endpoint: Endpoint; baud: number; dispose?: () => unknown },
  settings: BoardSettings,
  context: LoadContext,
): Promise<Drive> {
  const { clock, log, signal } = context;
  const { watchdog_ms: watchdogMs, boot_timeout_ms: bootTimeoutMs } = settings;
  const options = {
    plan,
    endpoint,
    baud,
    policy: settings,
    context,
    clock,
    signal,
    watchdogMs,
    bootTimeoutMs,
    quietMs: endpoint.port === undefined ? undefined : plan.device?.firmware?.target.upload.quietMs,
  };

  const supported = await step("support", () => ensureSupport(options));
  const session = await step("discovery", () => discover(supported, options)).catch(
    async (error: unknown) => {
      await supported.contact.rpc.close();
      throw error;
    },
  );
  const pollMs = Math.min(settings.poll_interval_ms ?? POLL_MS, POLL_MS, watchdogMs / 5);
  const board = new BoardDrive(session, {
    clock,
    log,
    dispose,
    watchdogMs,
    claim: endpoint.claim,
    flashes: supported.flashes,
    pollMs,
    reconnect: (lost, closing) => reconnect(lost, endpoint, { ...options, signal: closing }),
  });
  if (!board.has(BUS_NAME)) return board;
  return context.task("Setting up the I2C chips", () =>
    I2cDrive.start(board, plan.chips, { clock, log, pollMs, watchdogMs }),
  );
}

async function discover(supported: Supported, options: SupportOptions): Promise<Session> {
  const { context } = options;
  const { rpc, capabilities } = supported.contact;
  let { session } = supported;
  if (!session) {
    const { missing, offered } = supported;
    for (const resource of missing)
      refuseResource(resource, "the firmware lacks its type", context);
    const board = capabilities && {
      ...capabilities,
      identity: capabilities.identity ?? (await assignIdentity(rpc)),
    };
    session = await Session.open(rpc, board, offered, options);
  }
  for (const { resource, reason } of session.refusals) refuseResource(resource, reason, context);
  for (const [name, { codec }] of session.members) {
    if (codec.caveat) context.log("warn", `${name}: ${codec.caveat}`);
  }
  if (!capabilities) {
    context.log(
      "warn",
      "this firmware has no watchdog: if the link fails, its outputs stay as they are",
    );
  }
  return session;
}

function noDeviceError({ file }: RobotPlan, problem: string): BowlerError {
  const advice = "add device (with plugin and type), toolchain, and a pin for each resource";
  return new BowlerError("NO_DEVICE", `${file} ${problem}; ${advice}`, { location: { file } });
}
