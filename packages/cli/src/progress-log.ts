import type { LogEntry, RuntimeEvent } from "@bowler-sdk/core";

/** Logs each new step of a long task, and each fifth of its way. */
export function progressLog(log: (entry: LogEntry) => void): (event: RuntimeEvent) => void {
  const shown = new Map<string, string>();
  return (event) => {
    if (event.type !== "task") return;
    const { taskId, providerId: provider, description, percent, done } = event;
    const step = `${description} ${Math.floor(percent / 20)}`;
    // The runtime itself logs that a provider's task has begun.
    const isLogged = provider !== undefined && !shown.has(taskId);
    if (!done && !isLogged && shown.get(taskId) !== step) {
      const message = Number.isNaN(percent)
        ? description
        : `${description} (${Math.round(percent)}%)`;
      log({ level: "info", message, provider });
    }
    if (done) shown.delete(taskId);
    else shown.set(taskId, step);
  };
}
