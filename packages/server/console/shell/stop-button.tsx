import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { emergencyStop } from "../model/stop.js";
import { Icon } from "../parts/icon.js";

/** A click this soon after a press has ended belongs to it. */
const SAME_PRESS_MS = 100;

/** It only ever stops: pressing it twice must not undo it. */
export function StopButton(): VNode {
  const pressedAt = useRef(-Infinity);

  useEffect(() => {
    // Captured, so that it works whatever has the focus.
    const onKey = ({ key, repeat }: KeyboardEvent): void => {
      if (key === "Escape" && !repeat) void emergencyStop();
    };
    addEventListener("keydown", onKey, true);
    return () => removeEventListener("keydown", onKey, true);
  }, []);

  return (
    <button
      type="button"
      class="stop"
      aria-keyshortcuts="Escape"
      // A hurried finger may slide off before it lifts, which makes no click.
      onPointerDown={({ timeStamp }) => {
        pressedAt.current = timeStamp;
        void emergencyStop();
      }}
      onPointerUp={({ timeStamp }) => (pressedAt.current = timeStamp)}
      onClick={({ timeStamp }) => {
        if (timeStamp - pressedAt.current > SAME_PRESS_MS) void emergencyStop();
      }}
    >
      <Icon name="stop" />
      Emergency stop <kbd>Esc</kbd>
    </button>
  );
}
