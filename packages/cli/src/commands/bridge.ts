import type { Command } from "commander";
import { withPluginFlags, type PluginFlags } from "../plugin-flags.js";

interface BridgeFlags extends PluginFlags {
  readonly nats: string;
  readonly subject: string;
  readonly config?: string;
  readonly creds?: string;
  readonly tlsCa?: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly timeoutMs?: number;
  readonly dataDir?: string;
}

export function addBridgeCommand(program: Command): void {
  withPluginFlags(program.command("bridge"))
    .description("run providers on this computer, and serve them to a runtime over NATS")
    .argument("[command...]", "one ADPP executable and its arguments; put -- before them")
    .requiredOption("--nats <url>", "the NATS server's address")
    .requiredOption(
      "--subject <subject>",
      "the NATS subject to serve under; each provider of a runtime file gets SUBJECT.ID",
    )
    .option("--config <file>", "a runtime file whose providers are served, in place of a command")
    .option(
      "--timeout-ms <ms>",
      "make the devices safe after this long without the runtime (default: 1000)",
      Number,
    )
    .option("--creds <file>", "a .creds file, or a file with an NKey seed")
    .option("--tls-ca <file>", "the authority that signed the server's certificate")
    .option("--tls-cert <file>", "this bridge's certificate")
    .option("--tls-key <file>", "the key of this bridge's certificate")
    .option("--data-dir <folder>", "the data folder, in place of runtime.data_dir")
    .action(bridge);
}

async function bridge(command: string[], flags: BridgeFlags): Promise<void> {
  const { startBridge } = await import("@bowler-sdk/core");
  const { runInForeground } = await import("../foreground.js");
  const { nats: url, subject, creds, tlsCa: ca, tlsCert: cert, tlsKey: key, ...options } = flags;
  const nats = { url, subject, creds, tls: (ca ?? cert ?? key) ? { ca, cert, key } : undefined };
  await runInForeground(async (terminal) => {
    const running = await startBridge({ ...options, ...terminal, nats, command });
    // Scripts wait for this line, so no log level hides it.
    terminal.log({ level: "info", message: `Bridge Ready: ${running.subjects.join(", ")}` });
    return running;
  });
}
