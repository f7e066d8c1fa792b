// Follows a page of the guide as its reader would: types its commands, makes its edits, and compares
// what is printed. CONTRIBUTING.md says how to write such a page.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, onTestFinished } from "vitest";
import { strangersEnv } from "../packaging/support.js";
import { read } from "./pages.js";

export interface Reader {
  cwd: string;
  env: Record<string, string>;
  /** Texts to replace in the page, such as the address of a real instrument by a simulated one's. */
  standIns?: Record<string, string>;
  /** Takes the place of `npm install`, which is slow. */
  install?: (project: string) => unknown;
}

const STEP = /^```(sh|console|diff|yaml)\n(.*?)^```$|\*\*Ctrl-C\*\*/gms;
const STARTS_A_MACHINE = /^(npm start|bowler run)\b/;
/** A reader repeats these until the machine has got there. */
const ONLY_LOOKS = /^bowler (state|alarms|script list)(?!.*--acknowledge)/;

/** The text of a page before its last section, and that section, which needs hardware. */
export function partsOf(page: string) {
  const text = read(page);
  const last = text.search(/^## \d+\. (?![^]*^## \d+\. )/m);
  return { simulated: last < 0 ? text : text.slice(0, last), real: text.slice(last) };
}

/** Leaves `reader.cwd` where the text has left the reader. */
export async function follow(text: string, reader: Reader) {
  for (const [real, standIn] of Object.entries(reader.standIns ?? {})) {
    expect(text).toContain(real);
    text = text.replaceAll(real, standIn);
  }
  let machine: Awaited<ReturnType<typeof startMachine>> | undefined;
  let commands = 0;
  for (const [, language, block] of text.matchAll(STEP)) {
    if (language === undefined) {
      await machine!.interrupt();
      machine = undefined;
    } else if (language === "diff") applyDiff(block, reader.cwd);
    else if (language === "yaml")
      writeFileSync(join(reader.cwd, /^# (\S+)\n/.exec(block)![1]), block);
    else
      for (const { command, shown } of commandsIn(language, block)) {
        commands++;
        if (command.startsWith("cd ")) reader.cwd = resolve(reader.cwd, command.slice(3));
        else if (command === "npm install" && reader.install) await reader.install(reader.cwd);
        else if (STARTS_A_MACHINE.test(command))
          machine = await startMachine(command, shown, reader);
        else await type(command, shown, reader, machine?.url);
      }
  }
  expect(commands).toBeGreaterThan(0);
  expect(machine, "a machine is left running").toBeUndefined();
}

/** In a `console` block, a command begins with `$` and its output follows it. */
function commandsIn(language: string, block: string) {
  const parts = language === "sh" ? block.split("\n") : block.split(/^\$ /m);
  return parts.filter(Boolean).map((part) => {
    const [command, ...shown] = part.split("\n").filter(Boolean);
    return { command: command.replace(/ +#.*/, ""), shown };
  });
}

/** Each line that the page shows must be printed, in order. `…` stands for any text. */
function patternOf(shown: string[]) {
  const lines = shown.map((line) =>
    line
      .trim()
      .replaceAll(/[$()*+.?[\\\]^{|}]/g, "\\$&")
      .replaceAll(/ +/g, " +")
      .replaceAll("…", ".*"),
  );
  return new RegExp(lines.map((line) => `^ *${line} *$`).join("[^]*?"), "m");
}

function launch(command: string, { cwd, env }: Reader, more: object) {
  // A group of its own, so that Ctrl-C can reach all of it as a terminal's does.
  const options = { cwd, env: strangersEnv({ ...env, ...more }), shell: true, detached: true };
  const child = spawn(command, { ...options, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  let hasClosed = false;
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (chunk) => (output += chunk));
  const closed = once(child, "close").finally(() => (hasClosed = true));
  const signal = (name: string) => hasClosed || process.kill(-child.pid!, name);
  onTestFinished(() => void signal("SIGKILL"));
  return { output: () => output, hasClosed: () => hasClosed, closed, signal };
}

async function type(command: string, shown: string[], reader: Reader, url = "no machine") {
  const run = async () => {
    const { output, closed } = launch(command, reader, { BOWLER_URL: url });
    const [code] = await closed;
    const showsFailure = shown.some((line) => /^ERROR|error TS/.test(line));
    expect(code !== 0, `${command}\n${output()}`).toBe(showsFailure);
    return output();
  };
  if (ONLY_LOOKS.test(command))
    await expect.poll(run, { timeout: 90_000, interval: 1000 }).toMatch(patternOf(shown));
  else expect(await run(), command).toMatch(patternOf(shown));
}

/** On a free port, where the page has 8080. */
async function startMachine(command: string, shown: string[], reader: Reader) {
  const flags = command.startsWith("npm") ? "-- --port 0" : "--port 0";
  const running = launch(`${command} ${flags}`, reader, { PORT: "0" });
  const { output } = running;
  const isReady = () => /Runtime Ready|Press Ctrl-C/.test(output()) || running.hasClosed();
  await expect.poll(isReady, { timeout: 180_000 }).toBe(true);
  expect(running.hasClosed(), output()).toBe(false);
  const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(output())!;
  expect(output().replaceAll(url, "http://127.0.0.1:8080")).toMatch(patternOf(shown));
  return {
    url,
    async interrupt() {
      running.signal("SIGINT");
      await running.closed;
      expect(output()).not.toContain("SHUTDOWN_UNCONFIRMED");
    },
  };
}

/** The block's first line is `--- FILE`, and the text that it changes must occur there once. */
function applyDiff(block: string, cwd: string) {
  const [header, ...lines] = block.trimEnd().split("\n");
  const file = join(cwd, header.replace("--- ", ""));
  const without = (mark: string) =>
    lines
      .filter((line) => !line.startsWith(mark))
      .map((line) => `${line.slice(1)}\n`)
      .join("");
  const parts = readFileSync(file, "utf8").split(without("+"));
  expect(parts, block).toHaveLength(2);
  writeFileSync(file, parts.join(without("-")));
}
