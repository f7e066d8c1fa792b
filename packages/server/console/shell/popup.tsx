import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Failure } from "../model/api.js";
import { Refusal } from "../parts/outcome.js";

/** A refusal under a control of the header, which has no room for it. */
export function Popup({ failure }: { failure: Failure | undefined }): VNode | null {
  const [dismissed, dismiss] = useState<Failure>();
  if (!failure || failure === dismissed) return null;
  return (
    <div class="popup">
      <Refusal failure={failure} />
      <button type="button" onClick={() => dismiss(failure)}>
        Dismiss
      </button>
    </div>
  );
}
