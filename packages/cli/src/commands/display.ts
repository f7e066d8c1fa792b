import type { Command } from "commander";
import { port } from "../port.js";
import type { ServeFlags } from "./kernel/flags.js";

export function addDisplayCommand(program: Command): void {
  program
    .command("display")
    .description("show the data that a kernel pushes, in a read-only console")
    .option(
      "--bind <address>",
      "the address to listen on; any but loopback needs a token and TLS (default: 127.0.0.1)",
    )
    .option(
      "--port <number>",
      "the port that the kernel pushes to; 0 for any free port (default: 50052)",
      port,
    )
    .option("--http-port <number>", "the console's port (default: 8081)", port)
    .option(
      "--token-file <file>",
      "a file with the token for both ports (default: the variable BOWLER_API_TOKEN)",
    )
    .option("--tls-cert <file>", "a PEM certificate, for serving TLS")
    .option("--tls-key <file>", "the certificate's PEM key")
    .option("--allow-insecure-bind", "serve a network without a token or TLS")
    .action(async (flags: ServeFlags) => (await import("./kernel/display.js")).display(flags));
}
