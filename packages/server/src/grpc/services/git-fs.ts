import { GitFs, type Checkout, type GitFsOptions } from "@bowler-sdk/core";
import type { Kernel } from "../kernel.js";
import type { WireProject } from "../messages.js";
import type { Call, Methods } from "../method.js";
import { CHUNK_BYTES } from "../protos.js";
import { projectFromWire } from "../specs.js";

/** Has a call's questions and notices go to its client. */
export function gitOptions(
  { runtime }: Kernel,
  { signal, interaction, session }: Call,
): GitFsOptions {
  const onNotice = (message: string): void => {
    runtime.log.warn(message);
    session?.notify(message);
  };
  return { signal, interaction, onNotice };
}

export function gitFs(kernel: Kernel): Methods {
  const git = new GitFs();
  async function withCheckout<T>(
    project: WireProject | null,
    call: Call,
    at: (checkout: Checkout) => T | Promise<T>,
  ): Promise<T> {
    const checkout = await git.checkout(projectFromWire(project), gitOptions(kernel, call));
    try {
      return await at(checkout);
    } finally {
      checkout.release();
    }
  }
  return {
    "GitFS.Pull": (project, call) =>
      withCheckout(project, call, ({ commit, offline }) => ({ commit, offline })),
    "GitFS.ListFiles": (project, call) =>
      withCheckout(project, call, ({ commit, offline, files }) => ({
        commit,
        offline,
        paths: files,
      })),
    "GitFS.ReadFile": ({ project, path }, call, outbox) =>
      withCheckout(project, call, async (checkout) => {
        const content = await checkout.read(path);
        for (let at = 0; at === 0 || at < content.length; at += CHUNK_BYTES) {
          await outbox.sendPaced({
            data: content.subarray(at, at + CHUNK_BYTES),
            offline: checkout.offline,
          });
        }
      }),
    async "GitFS.ClearCache"() {
      await git.clear();
      return {};
    },
  };
}
