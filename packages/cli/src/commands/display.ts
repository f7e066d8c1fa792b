import type { Command } from "commander";
import { port } from "../port.js";
import type { ServeFlags } from "./kernel/flags.js";

export function addDisplayCommand(program: Command): void {
  program
    .command("display")
    .description("show what a kernel pushes, in a read-only console")
    .option("--bind <address>", "any but loopback needs a token and TLS (default: 127.0.0.1)")
    .option("--port <number>", "for the kernel; 0 for any free port (default: 50052)", port)
    .option("--http-port <number>", "for the console (default: 8081)", port)
    .option("--token-file <file>", "holds the token for both (default: BOWLER_API_TOKEN)")
    .option("--tls-cert <file>", "a PEM certificate")
    .option("--tls-key <file>", "its PEM key")
    .option("--allow-insecure-bind", "serve a network without a token or TLS")
    .action(async (flags: ServeFlags) => (await import("./kernel/display.js")).display(flags));
}
