/** The shared region. Offsets count from its start. */
export interface Memory {
  /** Fills `target`. */
  read(offset: number, target: Uint8Array): void;
  write(offset: number, bytes: Uint8Array): void;
  /** Two 64-bit indices that lie side by side, neither of them caught half written. */
  loadPair(offset: number): readonly [number, number];
  /** Stores a 64-bit index in one access, after everything that was written before. */
  store(offset: number, index: number): void;
  close(): void;
}

/** Where the shared region is. */
export interface MemoryOptions {
  /** A file that the target shares, a UIO device, or the physical-memory device. */
  readonly memory: string;
  /** Where the region starts in it: a multiple of 8, and 0 by default. */
  readonly offset?: number;
  /** `file` reads and writes; `mmap` needs koffi. By default `mmap` for a device, else `file`. */
  readonly access?: "file" | "mmap";
}
