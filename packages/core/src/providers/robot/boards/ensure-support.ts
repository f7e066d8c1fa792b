import { BowlerError, messageOf } from "../../../base/errors.js";
import type { RobotEntry } from "../../../model/config/robot-entry.js";
import type { LoadContext } from "../drive.js";
import type { BoardResource, RobotPlan } from "../plan/plan.js";
import { isNoAnswer, makeContact, type Contact, type ContactOptions } from "./contact.js";
import { asOfferedBy, collectDrivers, type Drivers } from "./drivers.js";
import { Flasher } from "./flasher.js";
import type { Endpoint } from "./links/link.js";
import { Session, type SessionOptions } from "./session.js";

export interface SupportOptions extends ContactOptions, SessionOptions {
  readonly plan: RobotPlan;
  readonly endpoint: Endpoint;
  readonly baud: number;
  readonly policy: Pick<RobotEntry, "never_flash" | "overwrite_firmware">;
  readonly context: LoadContext;
}

/** What a board was found to run. */
interface Inspection {
  /** Undefined if only the board's bootloader answers. */
  readonly contact?: Contact;
  /**
   * Older firmware shows what it supports only through discovery, so inspecting it opens a session.
   */
  readonly session?: Session;
  readonly missing: readonly BoardResource[];
  /** The other resources, each with the id and the lengths that its type has on this board. */
  readonly offered: readonly BoardResource[];
}

export interface Supported extends Inspection {
  readonly contact: Contact;
  readonly flashes: number;
}

/**
 * Connects to the board, and flashes it once if its firmware lacks a type that the robot needs, or
 * is an older one of ours. Only optional resources can remain in `missing`.
 */
export async function ensureSupport(options: SupportOptions): Promise<Supported> {
  const { plan, endpoint, context } = options;
  const firmware = plan.device?.firmware;
  const drivers = await collectDrivers(plan);
  const flasher =
    firmware && plan.toolchain && endpoint.port !== undefined
      ? new Flasher(firmware, plan.toolchain, endpoint.port, context)
      : undefined;

  const found = await inspectBoard(drivers, options).catch(
    async (error: unknown): Promise<Inspection> => {
      if (!isNoAnswer(error) || !(await flasher?.bootloaderAnswers())) throw error;
      return (
        (await inspectAfterProbe(drivers, options)) ?? { missing: plan.boardResources, offered: [] }
      );
    },
  );
  const { contact, missing } = found;
  const required = missing.filter(({ optional }) => !optional);
  const obstacle = whyFlashingCannotHelp(required, drivers, options);
  const isOurs = contact?.capabilities !== undefined;
  // Firmware that is not ours is never overwritten for the sake of an optional resource.
  const wouldFlashAddOptional =
    isOurs && !obstacle && missing.some((resource) => drivers.of.has(resource));
  if (contact && required.length === 0 && !wouldFlashAddOptional)
    return updateIfOlder({ ...found, contact }, flasher, drivers, options);

  await contact?.rpc.close();
  const missingText = describeMissing(found, required, endpoint);
  if (obstacle || !flasher)
    throw unsupportedError(required, `${missingText}, and ${obstacle ?? ""}`);
  if (!isOurs) await confirmOverwrite(missingText, options);
  await flasher.flash(drivers, options.baud);
  return inspectAfterFlash(drivers, options);
}

/** Our own frames may have kept such a bootloader running. The probe has made it start the program. */
async function inspectAfterProbe(
  drivers: Drivers,
  options: SupportOptions,
): Promise<Inspection | undefined> {
  if (options.quietMs === undefined) return undefined;
  const bootTimeoutMs = Math.min(options.bootTimeoutMs, options.quietMs);
  return inspectBoard(drivers, { ...options, bootTimeoutMs }).catch((error: unknown) => {
    if (isNoAnswer(error)) return undefined;
    throw error;
  });
}

/** The board serves the robot as it is, so whatever prevents the update earns only a warning. */
async function updateIfOlder(
  found: Inspection & { contact: Contact },
  flasher: Flasher | undefined,
  drivers: Drivers,
  options: SupportOptions,
): Promise<Supported> {
  const { rpc, capabilities } = found.contact;
  const version = capabilities?.firmwareVersion ?? Infinity;
  const latest = options.plan.device?.firmware?.version ?? 0;
  if (version >= latest) return { ...found, flashes: 0 };
  const warn = (reason: string): void => {
    const state = `the board on ${rpc.link.name} has firmware version ${version}`;
    const lack = `it lacks the fixes of version ${latest}, and is not updated because ${reason}`;
    options.context.log("warn", `${state}; ${lack}`);
  };
  // A type that the board has and that we cannot build would be lost.
  const inUse = options.plan.boardResources.filter((one) => !found.missing.includes(one));
  const obstacle = whyFlashingCannotHelp(inUse, drivers, options);
  if (obstacle !== undefined || !flasher) {
    warn(obstacle ?? "");
    return { ...found, flashes: 0 };
  }
  await rpc.close();
  const hindrance = await flasher.flashIfPossible(drivers, options.baud);
  if (hindrance === undefined) return inspectAfterFlash(drivers, options);
  warn(hindrance);
  return { ...(await inspectBoard(drivers, options)), flashes: 0 };
}

async function inspectAfterFlash(drivers: Drivers, options: SupportOptions): Promise<Supported> {
  const { endpoint } = options;
  const after = await inspectBoard(drivers, {
    ...options,
    bootTimeoutMs: 3 * options.bootTimeoutMs,
  }).catch((cause: unknown) => {
    throw new BowlerError("FLASH_FAILED", `the board was flashed, but ${messageOf(cause)}`, {
      cause,
    });
  });
  const stillRequired = after.missing.filter(({ optional }) => !optional);
  if (stillRequired.length === 0) return { ...after, flashes: 1 };
  await after.contact.rpc.close();
  throw unsupportedError(
    stillRequired,
    `after flashing, ${describeMissing(after, stillRequired, endpoint)}`,
  );
}

async function inspectBoard(
  drivers: Drivers,
  options: SupportOptions,
): Promise<Inspection & { contact: Contact }> {
  const { plan, endpoint, context } = options;
  const link = await endpoint.open();
  const contact = await context.task(`Waiting for the board on ${link.name}`, () =>
    makeContact(link, options),
  );
  const { rpc, capabilities } = contact;
  if (capabilities) {
    const offers = plan.boardResources.map((one) => asOfferedBy(capabilities, one, drivers));
    return {
      contact,
      missing: plan.boardResources.filter((_, index) => !offers[index]),
      offered: offers.flatMap((offer) => offer ?? []),
    };
  }
  try {
    const session = await Session.open(rpc, undefined, plan.boardResources, options);
    const missing = session.refusals.filter(({ isUnsupported }) => isUnsupported);
    return { contact, session, missing: missing.map(({ resource }) => resource), offered: [] };
  } catch (error) {
    await rpc.close();
    throw error;
  }
}

/** Why flashing cannot help, if it cannot. */
function whyFlashingCannotHelp(
  required: readonly BoardResource[],
  drivers: Drivers,
  options: SupportOptions,
): string | undefined {
  const { plan, endpoint, policy } = options;
  const platform = plan.device?.firmware?.target.platform;
  if (policy.never_flash) return "never_flash is set";
  if (platform === undefined) return "its device plugin cannot generate firmware";
  if (!plan.toolchain) return "the robot file names no toolchain to flash it with";
  if (endpoint.port === undefined) return "only a board on a serial port can be flashed";
  const driverless = required.find((resource) => !drivers.of.has(resource));
  return (
    driverless && `the type ${driverless.description.type} has no driver for this ${platform} board`
  );
}

function describeMissing(
  { contact, session }: Inspection,
  required: readonly BoardResource[],
  endpoint: Endpoint,
): string {
  const items = required.map((resource) => {
    const reason = session?.refusals.find((refusal) => refusal.resource === resource)?.reason;
    return `${resource.description.type} (for ${resource.name}${reason ? `: ${reason}` : ""})`;
  });
  const lacks = items.length > 0 ? [`lacks ${items.join(", ")}`] : [];
  const facts = contact ? lacks : ["runs no Bowler firmware", ...lacks];
  return `the board on ${contact?.rpc.link.name ?? endpoint.port ?? ""} ${facts.join(", so it ")}`;
}

function unsupportedError(missing: readonly BoardResource[], message: string): BowlerError {
  return new BowlerError("RESOURCES_UNSUPPORTED", message, {
    details: { missing: missing.map(({ name }) => name) },
  });
}

async function confirmOverwrite(
  missingText: string,
  { policy, context }: SupportOptions,
): Promise<void> {
  const choice = policy.overwrite_firmware;
  const question = `T${missingText.slice(1)}. Overwrite its program? That cannot be undone from here.`;
  if (choice === "always" || (choice === "ask" && (await context.confirm(question)))) return;
  throw new BowlerError(
    "FLASH_DECLINED",
    `${missingText}, and its program is not ours to overwrite; confirm when asked, or set overwrite_firmware: always`,
  );
}
