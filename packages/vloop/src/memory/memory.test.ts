import { closeSync, openSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { tempFolder } from "../../../../test/support/files.js";
import { USED_BYTES } from "../layout.js";
import { mapMemory } from "./mapped-memory.js";
import { openMemory } from "./region.js";

const accesses = process.platform === "win32" ? ["file"] : ["file", "mmap"];

describe.each(accesses)("memory by %s", (access) => {
  const fileOf = (bytes) => join(tempFolder({ region: Buffer.alloc(bytes) }), "region");
  async function open(options) {
    const { memory } = await openMemory({ access, ...options });
    onTestFinished(() => memory.close());
    return memory;
  }

  it.each([0, 8, 65_536, 70_008])(
    "reads and writes at the offset %i, and nowhere else",
    async (offset) => {
      const file = fileOf(offset + USED_BYTES + 8);
      const memory = await open({ memory: file, offset });
      memory.write(USED_BYTES - 3, Buffer.from("end"));
      memory.write(17, Buffer.from("odd"));
      memory.store(8, 0x1f_ffdf);

      const expected = Buffer.alloc(offset + USED_BYTES + 8);
      expected.write("end", offset + USED_BYTES - 3);
      expected.write("odd", offset + 17);
      expected.set([0xdf, 0xff, 0x1f], offset + 8);
      expect(readFileSync(file).equals(expected)).toBe(true);
    },
  );

  it.each(accesses)("sees at once what a peer writes by %s", async (peerAccess) => {
    const file = fileOf(USED_BYTES);
    const memory = await open({ memory: file });
    const peer = await open({ memory: file, access: peerAccess });
    for (const index of [1, 256, 2_000_000]) {
      peer.write(101, Buffer.from(String(index).padEnd(7)));
      peer.store(0x100008, index);
      const bytes = Buffer.alloc(7);
      memory.read(101, bytes);
      expect([memory.loadPair(0x100000), Number(String(bytes))]).toEqual([[0, index], index]);
    }
  });

  it("reaches an offset above 4 GiB, as a physical address is", async () => {
    const file = fileOf(0);
    const offset = 0x8_0750_0000;
    truncateSync(file, offset + USED_BYTES);
    (await open({ memory: file, offset })).store(0, 42);
    expect((await open({ memory: file, offset, access: "file" })).loadPair(0)).toEqual([42, 0]);
  });

  it("names what is wrong with the file or the offset", async () => {
    const file = fileOf(100);
    await expect(open({ memory: file })).rejects.toThrow(
      /has 100 bytes, and the queues need 2098176/,
    );
    await expect(open({ memory: `${file}.gone` })).rejects.toMatchObject({
      code: "MEMORY_UNAVAILABLE",
    });
    await expect(open({ memory: file, offset: 4 })).rejects.toMatchObject({
      code: "INVALID_OPTION",
    });
  });
});

describe.runIf(accesses.includes("mmap"))("a mapping that fails", () => {
  const regionFile = () => join(tempFolder({ region: Buffer.alloc(USED_BYTES) }), "region");

  it("gives the system's reason", async () => {
    const readOnly = openSync(regionFile(), "r");
    onTestFinished(() => closeSync(readOnly));
    await expect(mapMemory(readOnly, 0)).rejects.toThrow("mmap failed with EACCES");
  });

  it("says what to install if koffi is missing", async () => {
    vi.doMock("koffi", () => {
      throw new Error("not installed");
    });
    onTestFinished(() => vi.doUnmock("koffi"));
    await expect(openMemory({ memory: regionFile(), access: "mmap" })).rejects.toThrow(
      "npm install koffi",
    );
  });
});
