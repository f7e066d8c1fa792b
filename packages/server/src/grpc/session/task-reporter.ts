import type { ScriptTask } from "@bowler-sdk/core";
import type { WireRunResponse } from "../messages.js";
import type { Outbox } from "../outbox.js";

const CAUSES = {
  completed: "TASK_COMPLETED",
  failed: "TASK_FAILED",
  cancelled: "TASK_CANCELLED",
} as const;

/** Shows tasks to one client, under ids that count from 1 across all its runs. */
export class TaskReporter {
  readonly #outbox: Outbox<WireRunResponse>;
  readonly #open = new Map<string, { readonly taskId: number; readonly requestId: number }>();
  #lastId = 0;

  constructor(outbox: Outbox<WireRunResponse>) {
    this.#outbox = outbox;
  }

  /** `key` tells the task from all others. A client that lags misses progress, and whole tasks. */
  show(key: string, task: Omit<ScriptTask, "id">, requestId = 0): void {
    const { description, percent: progress, state, error } = task;
    const taskId = this.#open.get(key)?.taskId;
    if (state !== "running") {
      if (!this.#open.delete(key)) return;
      return this.#outbox.send({ taskEnd: { taskId, cause: CAUSES[state], error } });
    }
    if (this.#outbox.isFull) return;
    if (taskId) return this.#outbox.send({ taskUpdate: { taskId, progress, description } });
    this.#open.set(key, { taskId: ++this.#lastId, requestId });
    this.#outbox.send({
      newTask: { requestId, description, task: { taskId: this.#lastId, progress } },
    });
  }

  /** The run that an open task belongs to. */
  requestOf(taskId: number): number | undefined {
    return [...this.#open.values()].find((task) => task.taskId === taskId)?.requestId;
  }
}
