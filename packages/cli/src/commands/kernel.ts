import type { Command } from "commander";
import { port } from "../port.js";
import { wholeNumber } from "../whole-number.js";
import type { ServeFlags } from "./kernel/flags.js";
import type { InstallFlags } from "./kernel/service.js";
import type { PackFlags, UpdateFlags } from "./kernel/update.js";

/** The flags of a command that can talk to a kernel. */
export function withKernelAddress(command: Command, purpose: string): Command {
  return command
    .option("--kernel <host:port>", purpose)
    .option("--token-file <file>", "holds the kernel's token (default: BOWLER_API_TOKEN)")
    .option("--ca <file>", "the kernel's certificate, if you made it yourself")
    .option("--insecure", "talk to another computer without TLS");
}

/** The flags that say which kernel to start. */
function withServeFlags(command: Command): Command {
  return command
    .argument("[config]", "its runtime file (default: an empty machine)")
    .option("--bind <address>", "any but loopback needs a token and TLS (default: 127.0.0.1)")
    .option("--port <number>", "0 for any free port (default: 50051)", port)
    .option("--token-file <file>", "holds the token that clients need (default: BOWLER_API_TOKEN)")
    .option("--tls-cert <file>", "a PEM certificate")
    .option("--tls-key <file>", "its PEM key")
    .option("--allow-insecure-bind", "serve a network without a token or TLS")
    .option("--http-port <number>", "serve the HTTP API too, or replace http.port", port)
    .option("--data-dir <folder>", "replaces runtime.data_dir");
}

function withServicePlace(command: Command): Command {
  return command
    .option("--per-user", "among your own units, which needs no root")
    .option("--root <folder>", "change the file system under this folder, not /");
}

function addServiceCommands(program: Command): void {
  const service = program.command("service").description("start the kernel on boot, with systemd");
  const install = service.command("install").description("write the unit, which runs bowler serve");
  withServicePlace(withServeFlags(install))
    .option("--user <name>", "whose account it runs under (default: yours, also with sudo)")
    .action(async (config: string | undefined, flags: InstallFlags) => {
      await (await import("./kernel/service.js")).install(config, flags);
    });
  for (const enabled of [true, false]) {
    withServicePlace(service.command(enabled ? "enable" : "disable"))
      .description(enabled ? "start it on boot" : "no longer start it on boot")
      .action(async (flags: InstallFlags) => {
        await (await import("./kernel/service.js")).setEnabled(enabled, flags);
      });
  }
}

function addUpdateCommands(program: Command): void {
  program
    .command("pack")
    .description("pack the SDK with its dependencies, for a computer with no internet")
    .argument("[sdk]", "a built folder, or a tarball from npm pack (default: this SDK)")
    .requiredOption("-o, --output <file>", "the tarball to write")
    .option("--os <name>", "linux, darwin or win32 (default: this computer's)")
    .option("--cpu <name>", "x64, arm64 or arm (default: this computer's)")
    .action(async (sdk: string | undefined, flags: PackFlags) => {
      await (await import("./kernel/update.js")).pack(sdk, flags);
    });

  const update = program
    .command("update")
    .description("update the kernel, and roll back if the new one does not start")
    .argument("[tarball]", "from bowler pack (default: the newest version in the registry)")
    .option(
      "--range <versions>",
      "what to accept (default: what is compatible with the running one)",
    );
  withKernelAddress(update, "update that kernel, not this computer's").action(
    async (tarball: string | undefined, flags: UpdateFlags) => {
      await (await import("./kernel/update.js")).update(tarball, flags);
    },
  );
}

export function addKernelCommands(program: Command): void {
  withServeFlags(program.command("serve").description("run a machine as a gRPC kernel"))
    .option(
      "--keepalive <ms>",
      "stop the machine and exit once the client has been silent this long",
      wholeNumber(100, 2 ** 31 - 1),
    )
    .option(
      "--start-timeout <ms>",
      "an update that takes longer to start is rolled back (default: 180000)",
      wholeNumber(100, 2 ** 31 - 1),
    )
    .option(
      "--service-root <folder>",
      "the root under which clients install the service (default: /)",
    )
    .action(async (config: string | undefined, flags: ServeFlags) => {
      await (await import("./kernel/serve.js")).serve(config, flags);
    });
  addServiceCommands(program);
  addUpdateCommands(program);
}
