import { once } from "node:events";
import { BowlerError, type Runtime } from "@bowler-sdk/core";
import type { Kernel } from "../kernel.js";
import type { SessionClientMessage } from "../messages.js";
import type { Methods } from "../method.js";
import { runRemotely } from "../session/remote-run.js";
import { storageTarball } from "../session/send-storage.js";
import { Session } from "../session/session.js";
import { TaskReporter } from "../session/task-reporter.js";

export function scriptHost({ runtime, policy, sessions, options }: Kernel): Methods {
  return {
    async "ScriptHost.RunScript"(request, { signal, interaction }, outbox) {
      let tarball: Uint8Array | undefined;
      const { scriptOutput, error } = await runRemotely(request, {
        runtime,
        outbox,
        signal,
        interaction,
        tasks: new TaskReporter(outbox),
        fetchFiles: (remote) =>
          Promise.reject(
            new BowlerError("DEV_FILES_REFUSED", `only a session can give the files of ${remote}`),
          ),
        async syncTo(stored) {
          tarball = await storageTarball(stored);
          const stderr = "the changes to the storage are too large for RunScript; use a session\n";
          if (!tarball) outbox.send({ intermediateOutput: { stderr } });
        },
      });
      outbox.send(
        error ? { error: { ...error, tarball } } : { scriptOutput: { ...scriptOutput, tarball } },
      );
    },

    async "ScriptHost.Session"(messages, { signal }, outbox) {
      const session = new Session(runtime, policy, outbox);
      sessions.set(session.id, session);
      outbox.send({ start: { sessionId: session.id, keepaliveTimeoutMs: options.keepaliveMs } });
      const stopShowing = showProviderTasks(runtime, session);
      const lost = once(signal, "abort").then(() => session.cancelAll());
      try {
        await Promise.race([deliver(messages, session), lost]);
        signal.throwIfAborted();
      } catch (error) {
        session.cancelAll();
        throw error;
      } finally {
        await session.finish();
        stopShowing();
        sessions.delete(session.id);
      }
    },
  };
}

async function deliver(
  messages: AsyncIterable<SessionClientMessage>,
  session: Session,
): Promise<void> {
  for await (const message of messages) session.receive(message);
}

/** Flashing a board concerns whoever works on the machine, so every session sees it. */
function showProviderTasks(runtime: Runtime, { tasks }: Session): () => void {
  return runtime.onEvent((event) => {
    if (event.type !== "task" || event.providerId === undefined) return;
    tasks.show(`provider:${event.taskId}`, {
      ...event,
      state: event.done ? "completed" : "running",
    });
  });
}
