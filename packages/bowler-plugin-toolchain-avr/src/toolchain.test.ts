import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { afterEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { tempFolder } from "../../../test/support/files.js";
import { describeWith, program } from "../../../test/support/needs.js";
import { archiveForThisHost } from "./archives.js";
import toolchain from "./index.js";
import { findTools } from "./tools.js";

const upload = { protocol: "arduino", bauds: [115_200] };
const target = {
  platform: "avr",
  chip: "atmega328p",
  clockHz: 16e6,
  flashBytes: 32_256,
  ramBytes: 1748,
  upload,
};
const newJob = () => ({
  target,
  cacheDir: join(tempFolder(), "a cache; $HOME"),
  progress: vi.fn(),
});

afterEach(() => vi.unstubAllEnvs());

describeWith(
  [program("avr-gcc", "gcc-avr avr-libc"), program("avrdude", "avrdude")],
  "the system's tools",
  () => {
    it("compile a program once, and again only when it changes", async () => {
      const job = newJob();
      const image = await toolchain.compile("int main(void) { return 0; }", job);
      const { mtimeMs } = statSync(image);
      expect(readFileSync(image, "ascii")).toMatch(/^:10000000[^]*:00000001FF/);
      expect(await toolchain.compile("int main(void) { return 0; }", job)).toBe(image);
      expect(statSync(image).mtimeMs).toBe(mtimeMs);
      expect(await toolchain.compile("int main(void) { return 1; }", job)).not.toBe(image);
    });

    it.each([
      ['#line 7 "blinker"\nint main(void) { oops }', "COMPILE_FAILED", /blinker:7/],
      [
        "volatile char big[1800]; int main(void) { return big[0]; }",
        "PROGRAM_TOO_LARGE",
        /1800 of RAM/,
      ],
      ['int main(void) { asm(".fill 40000"); }', "PROGRAM_TOO_LARGE", /flash|region/],
    ])("refuse %s", async (text, code, message) => {
      await expect(toolchain.compile(text, newJob())).rejects.toMatchObject({
        name: "PluginError",
        details: {},
        code,
        message: expect.stringMatching(message),
      });
    });

    it("report a port with no bootloader", async () => {
      const job = newJob();
      const port = join(tempFolder(), "no such port");
      expect(await toolchain.probe(port, job)).toBe(false);
      const image = await toolchain.compile("int main(void) {}", job);
      await expect(toolchain.flash(image, port, job)).rejects.toMatchObject({
        code: "FLASH_FAILED",
        message: expect.stringContaining("no such port"),
      });
    });
  },
);

describe("with no tools on the PATH", () => {
  /** Serves a small archive under any name, and leaves only what unpacks it on the PATH. */
  async function mirror() {
    const folder = tempFolder({ "avr/bin/avr-gcc": "the compiler" });
    const bytes = execFileSync("tar", ["-cf", "-", "avr"], { cwd: folder });
    const tar = process.env.PATH.split(delimiter)
      .map((dir) => join(dir, "tar"))
      .find((path) => statSync(path, { throwIfNoEntry: false }));
    symlinkSync(tar, join(folder, "tar"));
    const asked: string[] = [];
    const server = createServer(({ url }, response) => {
      asked.push(url);
      response.statusCode = url.includes("gone") ? 404 : 200;
      response.end(bytes);
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    onTestFinished(() => void server.close());
    vi.stubEnv("PATH", folder);
    vi.stubEnv("BOWLER_AVR_MIRROR", `http://127.0.0.1:${server.address().port}/tools`);
    return {
      asked,
      archive: { file: "avr.tar", sha256: createHash("sha256").update(bytes).digest("hex") },
    };
  }

  it("downloads the archive once, with progress, and then needs no network", async () => {
    const { asked, archive } = await mirror();
    const job = newJob();
    const tools = await findTools("avr-gcc", job, archive);
    expect(readFileSync(tools.path("avr-gcc"), "utf8")).toBe("the compiler");
    expect(job.progress).toHaveBeenCalledWith("Downloading avr.tar", 100);
    expect((await findTools("avr-gcc", { ...job, offline: true }, archive)).root).toBe(tools.root);
    expect(asked).toEqual(["/tools/avr.tar"]);
  });

  it("keeps nothing that is not the pinned archive", async () => {
    const { asked } = await mirror();
    const job = newJob();
    await expect(toolchain.compile("", job)).rejects.toMatchObject({ code: "CHECKSUM_MISMATCH" });
    expect(asked).toEqual([`/tools/${archiveForThisHost("avr-gcc").file}`]);
    expect(readdirSync(join(job.cacheDir, "tools"))).toEqual([]);
  });

  it.each([
    [{ offline: true }, "avr.tar", /offline/],
    [{}, "gone.tar", /status 404/],
  ])("says what to install with %j and %s", async (options, file, reason) => {
    const { archive } = await mirror();
    const error = await findTools(
      "avrdude",
      { ...newJob(), ...options },
      { ...archive, file },
    ).catch((error) => error);
    expect(error).toMatchObject({
      code: "TOOLCHAIN_MISSING",
      message: expect.stringMatching(reason),
    });
    expect(error.message).toMatch(/install .*avrdude/);
  });
});
