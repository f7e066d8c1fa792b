import { createInterface } from "node:readline/promises";
import { Writable } from "node:stream";
import { writeStderr, type Credentials, type Interaction } from "@bowler-sdk/core";

/** Asks the person at the terminal. With nobody there, every question is answered with no. */
export function terminalInteraction(): Interaction {
  if (!process.stdin.isTTY || !process.stderr.isTTY) return {};
  let turn: Promise<unknown> = Promise.resolve();
  return {
    // Providers start side by side, and one answer must not count for two questions.
    confirm: (question, { signal }) =>
      (turn = turn.then(() => askYesOrNo(question, signal))) as Promise<boolean>,
    credentials: (remote, { signal }) =>
      (turn = turn.then(() => askCredentials(remote, signal))) as Promise<Credentials | undefined>,
  };
}

async function askYesOrNo(question: string, signal: AbortSignal): Promise<boolean> {
  // Without `terminal`, Ctrl-C stays a signal to the process, and so stops the machine.
  const prompt = createInterface({ input: process.stdin, output: toStderr(), terminal: false });
  try {
    return /^y(es)?$/i.test((await prompt.question(`${question} [y/N] `, { signal })).trim());
  } catch {
    return false;
  } finally {
    prompt.close();
  }
}

async function askCredentials(
  remote: string,
  signal: AbortSignal,
): Promise<Credentials | undefined> {
  let isSecret = false;
  const output = toStderr(() => !isSecret);
  const prompt = createInterface({ input: process.stdin, output, terminal: true });
  // Hiding what is typed takes the terminal's own Ctrl-C away.
  prompt.on("SIGINT", () => {
    // On Windows a signal to oneself kills outright, and no handler would make the machine safe.
    if (!process.emit("SIGINT", "SIGINT")) process.kill(process.pid, "SIGINT");
  });
  try {
    const username = await prompt.question(`Username for ${remote} (none refuses): `, { signal });
    if (username === "") return undefined;
    const password = prompt.question("Password or token: ", { signal });
    isSecret = true;
    return { username, password: await password };
  } catch {
    return undefined;
  } finally {
    prompt.close();
    if (isSecret) writeStderr("\n");
  }
}

/** A question may come while the machine runs, so a paused terminal must not block the process. */
function toStderr(isShown = (): boolean => true): Writable {
  return new Writable({
    write(chunk: Buffer, _encoding, done) {
      if (isShown()) writeStderr(chunk.toString());
      done();
    },
  });
}
