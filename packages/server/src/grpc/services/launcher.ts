import { randomUUID } from "node:crypto";
import { rm } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import {
  BowlerError,
  compatibleRange,
  enableService,
  installService,
  KernelStore,
  version,
} from "@bowler-sdk/core";
import type { ServiceOptions } from "@bowler-sdk/core";
import { digestOf } from "../folder-files.js";
import type { Kernel } from "../kernel.js";
import type { Methods } from "../method.js";
import { checkHash, receiveFile } from "../receive-file.js";

export function launcher(kernel: Kernel): Methods {
  const { runtime, options } = kernel;
  const store = new KernelStore();
  const compatible = compatibleRange(version);
  const instance = randomUUID();
  let isUpdating = false;

  function service(perUser: boolean): ServiceOptions {
    if (options.service) return { ...options.service, perUser };
    const remedy = "start it with bowler serve, and with any token in a file";
    throw new BowlerError(
      "NOT_SUPPORTED",
      `this kernel cannot be started again by a service; ${remedy}`,
    );
  }

  return {
    "Launcher.InstallService": ({ perUser }) => installService(service(perUser)),
    "Launcher.EnableService": ({ perUser }) => enableService(true, service(perUser)),
    "Launcher.DisableService": ({ perUser }) => enableService(false, service(perUser)),
    "Launcher.TransferNewKernel": (messages) => receiveFile(messages, store.inbox),

    async "Launcher.GetStatus"() {
      const rolledBack = await store.rolledBack();
      return { version, compatible, instance, rolledBack, os: process.platform, cpu: process.arch };
    },

    async "Launcher.UpdateKernel"({ path, sha3_224, range }) {
      if (!options.updatable)
        throw new BowlerError(
          "NOT_SUPPORTED",
          "this kernel is part of an app, which must be updated as a whole",
        );
      if (isUpdating) throw new BowlerError("UPDATE_UNDER_WAY", "another update is under way");
      isUpdating = true;
      try {
        const hash = await digestOf(path, "sha3-224").catch((cause: unknown) => {
          throw new BowlerError(
            "FILE_NOT_FOUND",
            `${JSON.stringify(path)} is no file that the kernel can read`,
            { cause },
          );
        });
        checkHash(path, hash, sha3_224);
        const staged = await store.stage(path, range || compatible);
        if (dirname(resolve(path)) === store.inbox) await rm(path, { force: true });
        runtime.log.info(`Stopping, to update to ${staged.version}`);
        // The answer goes out first.
        setImmediate(() => kernel.end("update"));
        return { version: staged.version };
      } catch (error) {
        isUpdating = false;
        throw error;
      }
    },
  };
}
