// Runs git and npm for a release.
import { spawn } from "node:child_process";
import { once } from "node:events";

/** A failure that the person who releases can mend, so it is shown without a stack. */
export class ReleaseError extends Error {}

// Ctrl-C fails the current step instead of ending the process, so that its changes are undone.
const interrupted = new AbortController();
process.once("SIGINT", () => interrupted.abort());

/**
 * @param {string} name For the message.
 * @param {string[]} command
 * @param {boolean} isShown Whether it gets the terminal, where npm may ask for a one-time password.
 * @returns {Promise<string>} Its stdout, unless that was shown.
 */
async function run(name, [program = "", ...args], isShown) {
  const { signal } = interrupted;
  const child = spawn(program, args, { signal, stdio: isShown ? ["inherit", 2, 2] : "pipe" });
  let [output, errors] = ["", ""];
  child.stdout?.setEncoding("utf8").on("data", (text) => (output += text));
  child.stderr?.setEncoding("utf8").on("data", (text) => (errors += text));
  const [code] = await once(child, "close").catch((/** @type {Error} */ { message }) => {
    throw new ReleaseError(`${name} ${signal.aborted ? "was interrupted" : `failed: ${message}`}`);
  });
  if (code === 0) return output.trimEnd();
  throw new ReleaseError(`${name} failed\n${errors}`.trim());
}

/**
 * @param {string[]} args
 * @returns {Promise<string>}
 */
export function git(args) {
  return run(`git ${args[0]}`, ["git", ...args], false);
}

/**
 * @param {string[]} args
 * @param {{ isShown?: boolean }} [options]
 * @returns {Promise<string>}
 */
export function npm(args, { isShown = false } = {}) {
  // On Windows `npm` is a batch file, which only a shell could start.
  const { npm_execpath: script } = process.env;
  const command = script ? [process.execPath, script] : ["npm"];
  return run(`npm ${args[0]}`, [...command, ...args], isShown);
}
