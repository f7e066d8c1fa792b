import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { entries } from "../model/event-log.js";
import { formatTime } from "../model/format.js";
import { Icon } from "../parts/icon.js";

export function EventsPanel(): VNode {
  const [filter, setFilter] = useState("");
  const [troubleOnly, setTroubleOnly] = useState(false);
  const shown = entries.value.filter(
    ({ kind, text, isTrouble }) =>
      (isTrouble ?? false) >= troubleOnly &&
      `${kind} ${text}`.toLowerCase().includes(filter.toLowerCase()),
  );
  return (
    <div class="panel">
      <header class="heading">
        <input
          type="search"
          aria-label="Filter events"
          placeholder="Filter events"
          value={filter}
          onInput={(event) => setFilter(event.currentTarget.value)}
        />
        <button
          type="button"
          aria-pressed={troubleOnly}
          onClick={() => setTroubleOnly(!troubleOnly)}
        >
          <Icon name="warning" /> Only trouble
        </button>
      </header>
      {shown.length === 0 ? (
        <p class="empty">
          Nothing yet. Calls, refusals, stops and changes of health appear here, newest first.
        </p>
      ) : (
        <ol class="card log" aria-label="Event log">
          {shown.map(({ id, at, kind, text, isTrouble, count }) => (
            <li key={id} class={isTrouble ? "trouble" : undefined}>
              <time>{formatTime(at)}</time>
              <span>{isTrouble && <Icon name="warning" />}</span>
              <span class="text">{text}</span>
              <small>
                {count > 1 && `${count} × `}
                {kind}
              </small>
            </li>
          ))}
        </ol>
      )}
    </div>
  );
}
