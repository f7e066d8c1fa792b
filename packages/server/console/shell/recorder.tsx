import type { VNode } from "preact";
import { command } from "../model/api.js";
import { logNote } from "../model/event-log.js";
import { formatDuration } from "../model/format.js";
import { refreshMachine, status } from "../model/machine.js";
import type { Reply } from "../model/wire.js";
import { useAction } from "../parts/hooks.js";
import { Icon } from "../parts/icon.js";
import { Popup } from "./popup.js";

/** Opens and closes a run, whoever opened it. */
export function Recorder(): VNode {
  const action = useAction<string | undefined>();
  const open = status.value?.open_run;

  async function toggle(): Promise<string | undefined> {
    const path = open ? `/v0/runs/${encodeURIComponent(open.run_id)}/close` : "/v0/runs";
    const { run } = await command((api) => api.post<Reply<"Run">>(path, {})).finally(
      refreshMachine,
    );
    logNote(`${open ? "Recorded" : "Recording"} to ${run.recording}`, false);
    return open ? run.recording : undefined;
  }

  return (
    <div class="anchor">
      <button
        type="button"
        class={open ? "recording" : undefined}
        onClick={() => action.run(toggle)}
      >
        <Icon name={open ? "square" : "record"} />
        {open ? `End recording · ${formatDuration(open.elapsed_ms)}` : "Record"}
      </button>
      <Popup failure={action.failure} />
      {action.result && (
        <div class="popup" role="status">
          <p>
            Saved on the machine as <code>{action.result}</code>
          </p>
          <button type="button" onClick={() => action.run(() => Promise.resolve(undefined))}>
            Dismiss
          </button>
        </div>
      )}
    </div>
  );
}
