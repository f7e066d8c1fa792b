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
    .option(
      "--token-file <file>",
      "a file with the kernel's token (default: the variable BOWLER_API_TOKEN)",
    )
    .option("--ca <file>", "the kernel's certificate, if you made it yourself")
    .option("--insecure", "talk to another computer without TLS");
}

/** The flags that say which kernel to start. */
function withServeFlags(command: Command): Command {
  return command
    .argument("[config]", "the runtime file (default: an empty machine)")
    .option(
      "--bind <address>",
      "the address to listen on; any but loopback needs a token and TLS (default: 127.0.0.1)",
    )
    .option("--port <number>", "the gRPC port; 0 for any free port (default: 50051)", port)
    .option(
      "--token-file <file>",
      "a file with the token that clients need (default: the variable BOWLER_API_TOKEN)",
    )
    .option("--tls-cert <file>", "a PEM certificate, for serving TLS")
    .option("--tls-key <file>", "the certificate's PEM key")
    .option("--allow-insecure-bind", "serve a network without a token or TLS")
    .option(
      "--http-port <number>",
      "serve the HTTP API too, on this port in place of http.port",
      port,
    )
    .option("--data-dir <folder>", "the data folder, in place of runtime.data_dir");
}

function withServicePlace(command: Command): Command {
  return command
    .option("--per-user", "use one of your own systemd units, which needs no root")
    .option("--root <folder>", "treat this folder as the root of the file system");
}

function addServiceCommands(program: Command): void {
  const service = program.command("service").description("start the kernel on boot, with systemd");
  const install = service
    .command("install")
    .description("write a systemd unit that runs bowler serve");
  withServicePlace(withServeFlags(install))
    .option(
      "--user <name>",
      "the account that the kernel runs under (default: yours, even with sudo)",
    )
    .action(async (config: string | undefined, flags: InstallFlags) => {
      await (await import("./kernel/service.js")).install(config, flags);
    });
  for (const enabled of [true, false]) {
    withServicePlace(service.command(enabled ? "enable" : "disable"))
      .description(
        enabled ? "start the installed kernel on boot" : "no longer start the kernel on boot",
      )
      .action(async (flags: InstallFlags) => {
        await (await import("./kernel/service.js")).setEnabled(enabled, flags);
      });
  }
}

function addUpdateCommands(program: Command): void {
  program
    .command("pack")
    .description("pack the SDK with its dependencies, for a computer with no internet")
    .argument(
      "[sdk]",
      "the SDK to pack, as a built folder or a tarball from npm pack (default: this SDK)",
    )
    .requiredOption("-o, --output <file>", "the tarball to write")
    .option("--os <name>", "the target's system: linux, darwin or win32 (default: this computer's)")
    .option("--cpu <name>", "the target's processor: x64, arm64 or arm (default: this computer's)")
    .action(async (sdk: string | undefined, flags: PackFlags) => {
      await (await import("./kernel/update.js")).pack(sdk, flags);
    });

  const update = program
    .command("update")
    .description("update the kernel, and roll back if the new one does not start")
    .argument(
      "[tarball]",
      "a tarball from bowler pack (default: the newest version in the registry)",
    )
    .option(
      "--range <versions>",
      "the versions to accept (default: those compatible with the running one)",
    );
  withKernelAddress(update, "update the kernel at this address, instead of this computer's").action(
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
      "roll an update back if it takes longer than this to start (default: 180000)",
      wholeNumber(100, 2 ** 31 - 1),
    )
    .option(
      "--service-root <folder>",
      "the file system root under which clients install the service (default: /)",
    )
    .action(async (config: string | undefined, flags: ServeFlags) => {
      await (await import("./kernel/serve.js")).serve(config, flags);
    });
  addServiceCommands(program);
  addUpdateCommands(program);
}
