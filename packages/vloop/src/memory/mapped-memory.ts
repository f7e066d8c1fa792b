import { closeSync } from "node:fs";
import { getSystemErrorName } from "node:util";
import { VloopError } from "../errors.js";
import { USED_BYTES } from "../layout.js";
import type { Memory } from "./memory.js";

const PROT_READ_WRITE = 3;
const MAP_SHARED = 1;

/** Maps the region that starts at `base` of an open file or device, and takes over `fd`. */
export async function mapMemory(fd: number, base: number): Promise<Memory> {
  if (process.platform === "win32")
    throw new Error("Windows has no mmap; use a plain file with file access");
  const { default: koffi } = await import("koffi").catch((cause: unknown) => {
    const problem = "mmap needs the optional package koffi, which did not load: npm install koffi";
    throw new VloopError("MEMORY_UNAVAILABLE", problem, { cause });
  });
  const libc = koffi.load(null);
  // On 32-bit Linux only mmap64 reaches a physical address above 4 GiB.
  const name =
    process.platform === "linux" && ["arm", "ia32"].includes(process.arch) ? "mmap64" : "mmap";
  const mmap = libc.func(`void *${name}(void *, size_t, int, int, int, int64_t)`);
  const munmap = libc.func("int munmap(void *, size_t)");
  const lead = base % Number(libc.func("int getpagesize()")());
  const length = lead + USED_BYTES;

  const pointer: unknown = mmap(null, length, PROT_READ_WRITE, MAP_SHARED, fd, base - lead);
  const errno = koffi.errno();
  if (BigInt.asIntN(koffi.sizeof("void *") * 8, koffi.address(pointer)) === -1n) {
    throw new Error(`mmap failed with ${getSystemErrorName(-errno)}`);
  }
  return new MappedMemory(koffi.view(pointer, length), lead, () => {
    munmap(pointer, length);
    closeSync(fd);
  });
}

/** It copies byte by byte: on ARM, device memory faults on the unaligned accesses of memcpy. */
class MappedMemory implements Memory {
  #bytes: Uint8Array;
  #words: BigUint64Array;
  readonly #release: () => void;

  constructor(buffer: ArrayBuffer, lead: number, release: () => void) {
    this.#bytes = new Uint8Array(buffer, lead, USED_BYTES);
    this.#words = new BigUint64Array(buffer, lead, USED_BYTES / 8);
    this.#release = release;
  }

  read(offset: number, target: Uint8Array): void {
    const source = this.#bytes;
    for (let at = 0; at < target.length; at++) target[at] = source[offset + at] ?? 0;
  }

  write(offset: number, bytes: Uint8Array): void {
    const target = this.#bytes;
    for (let at = 0; at < bytes.length; at++) target[offset + at] = bytes[at] ?? 0;
  }

  loadPair(offset: number): readonly [number, number] {
    const load = (word: number): number => Number(Atomics.load(this.#words, word));
    return [load(offset / 8), load(offset / 8 + 1)];
  }

  store(offset: number, index: number): void {
    Atomics.store(this.#words, offset / 8, BigInt(index));
  }

  close(): void {
    // A late access must throw, rather than touch pages that are no longer mapped.
    this.#bytes = new Uint8Array();
    this.#words = new BigUint64Array();
    this.#release();
  }
}
