import { constants, fstatSync, openSync, writeSync } from "node:fs";

/** Returns how many bytes were taken, or throws EAGAIN. */
export type WriteAtOnce = (chunk: Buffer) => number;

interface StandardStream {
  readonly _handle?: { setBlocking?(isBlocking: boolean): number };
}

/** Writes to a terminal, pipe or socket, and refuses rather than wait. Undefined where it cannot. */
export function nonBlockingWriter(fd: 1 | 2): WriteAtOnce | undefined {
  try {
    const stats = fstatSync(fd);
    if (process.platform === "win32" || stats.isFile()) return undefined;
    if (stats.isSocket()) return socketWriter(fd);
    // Opened anew, it has flags of its own, so the shell and our children see no change.
    const { O_WRONLY, O_NONBLOCK, O_NOCTTY } = constants;
    const own = openSync(`/proc/self/fd/${fd}`, O_WRONLY | O_NONBLOCK | O_NOCTTY);
    return (chunk) => writeSync(own, chunk);
  } catch {
    return undefined;
  }
}

/** A socket cannot be opened anew, and each child that inherits it makes it blocking again. */
function socketWriter(fd: 1 | 2): WriteAtOnce | undefined {
  const { _handle: handle } = (fd === 1 ? process.stdout : process.stderr) as StandardStream;
  if (!handle?.setBlocking) return undefined;
  return (chunk) => {
    handle.setBlocking?.(false);
    return writeSync(fd, chunk);
  };
}
