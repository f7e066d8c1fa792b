import type { VNode } from "preact";
import type { Failure } from "../model/api.js";
import { formatValue } from "../model/format.js";
import type { ApiCallResult } from "../model/wire.js";
import type { Action } from "./hooks.js";
import { Icon } from "./icon.js";

/** Scrolls an answer into view, since a long form may end below the screen. */
function reveal(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: "nearest" });
}

export function Refusal({ failure }: { failure: Failure | undefined }): VNode | null {
  if (!failure) return null;
  return (
    <p class="outcome bad" role="alert" ref={reveal}>
      <Icon name="cross" />
      <span>
        <code>{failure.code}</code> {failure.message}
      </span>
    </p>
  );
}

/** What a call answered, or why it was refused. */
export function CallOutcome({ action }: { action: Action<ApiCallResult> }): VNode {
  const { result, failure } = action;
  if (!result) return <Refusal failure={failure} />;
  return (
    <div class="outcome good" role="status" ref={reveal}>
      <Icon name="check" />
      <div>
        {result.operation_id ? `Accepted as operation ${result.operation_id}` : "Done"}
        {Object.entries(result.results).map(([name, value]) => (
          <div class="result" key={name}>
            {name}: <code>{formatValue(value, { exact: true })}</code>
          </div>
        ))}
      </div>
    </div>
  );
}
