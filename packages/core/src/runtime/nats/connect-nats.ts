import { unescape } from "node:querystring";
import * as nats from "@nats-io/transport-node";
import { settlesWithin, type Clock } from "../../base/clock.js";
import { BowlerError, messageOf } from "../../base/errors.js";
import { readTextFile } from "../../base/files/read-text-file.js";
import type { NatsAddress } from "../../model/config/nats-entry.js";

const CONNECT_TIMEOUT_MS = 3000;
/** With two allowed to go unanswered, a dead connection is noticed within 6 s. */
const PING_INTERVAL_MS = 2000;
const FLUSH_WAIT_MS = 250;

/** The servers of an address, without the secrets in their URLs. */
export function serversOf({ url }: NatsAddress): string[] {
  return url.split(",").map((text) => new URL(text).host);
}

/** A connection that never reconnects, since the library would then send what it had buffered. */
export async function connectNats(
  address: NatsAddress,
  name: string,
): Promise<nats.NatsConnection> {
  const servers = serversOf(address);
  const options = { authenticator: await authenticatorOf(address), tls: await tlsOf(address) };
  try {
    return await nats.connect({
      ...options,
      servers,
      name,
      reconnect: false,
      noEcho: true,
      timeout: CONNECT_TIMEOUT_MS,
      pingInterval: PING_INTERVAL_MS,
    });
  } catch (cause) {
    const where = `the NATS server at ${servers.join(", ")}`;
    if (cause instanceof nats.AuthorizationError) {
      throw new BowlerError("NATS_UNAUTHORIZED", `${where} refused the credentials`, { cause });
    }
    const why = cause === undefined ? "it closed the connection" : messageOf(cause);
    throw new BowlerError("NATS_UNREACHABLE", `cannot connect to ${where}: ${why}`, { cause });
  }
}

/** Closes a connection once its last messages have left, or after a moment if they cannot. */
export async function flushAndClose(
  connection: nats.NatsConnection | undefined,
  clock: Clock,
): Promise<void> {
  if (!connection || connection.isClosed()) return;
  await settlesWithin(clock, FLUSH_WAIT_MS, connection.flush());
  void connection.close();
}

/** Resolves with nothing when nobody listens on `subject`, or nobody answers in time. */
export async function ask(
  connection: nats.NatsConnection,
  subject: string,
  question: object,
  timeout: number,
): Promise<nats.Msg | undefined> {
  try {
    return await connection.request(subject, JSON.stringify(question), { timeout });
  } catch (error) {
    if (error instanceof nats.TimeoutError) return undefined;
    if (error instanceof nats.RequestError && error.isNoResponders()) return undefined;
    const isDenied = (error as Error).cause instanceof nats.PermissionViolationError;
    const problem = `a request to ${subject} failed: ${messageOf(error)}`;
    throw new BowlerError(isDenied ? "NATS_UNAUTHORIZED" : "NATS_UNREACHABLE", problem, {
      cause: error,
    });
  }
}

async function authenticatorOf({
  url,
  creds,
}: NatsAddress): Promise<nats.Authenticator | undefined> {
  if (creds !== undefined) return authenticatorIn(creds);
  const { username, password } = new URL(url.split(",")[0] ?? url);
  if (password) return nats.usernamePasswordAuthenticator(unescape(username), unescape(password));
  const token = unescape(username) || process.env.NATS_TOKEN;
  return token ? nats.tokenAuthenticator(token) : undefined;
}

async function authenticatorIn(file: string): Promise<nats.Authenticator> {
  const unusable = (problem: string): BowlerError =>
    new BowlerError("NATS_UNAUTHORIZED", `${file} ${problem}`, { location: { file } });
  const text = (await readTextFile(file)).trim();
  const seed = /^SU[A-Z2-7]{56}$/m.exec(text)?.[0];
  if (seed === undefined)
    throw unusable("holds no user's NKey seed; expected a .creds or .nk file");
  const authenticator = text.includes("USER JWT")
    ? nats.credsAuthenticator(Buffer.from(`${text}\n`))
    : nats.nkeyAuthenticator(Buffer.from(seed));
  try {
    // The library parses only while it connects, where a bad file would pass for a bad network.
    authenticator();
  } catch (error) {
    throw unusable(`is damaged: ${messageOf(error)}`);
  }
  return authenticator;
}

async function tlsOf({ url, tls }: NatsAddress): Promise<nats.ConnectionOptions["tls"]> {
  if (!tls && !url.includes("tls://")) return undefined;
  const [ca, cert, key] = await Promise.all(
    [tls?.ca, tls?.cert, tls?.key].map(async (file) => file && readTextFile(file)),
  );
  return { ca, cert, key };
}
