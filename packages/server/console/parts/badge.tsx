import type { ComponentChildren, VNode } from "preact";
import { Icon, type IconName } from "./icon.js";

export type Tone = "good" | "warn" | "bad" | "info" | "plain";

const ICONS: Partial<Record<Tone, IconName>> = { good: "check", warn: "warning", bad: "cross" };

interface BadgeProps {
  tone: Tone;
  icon?: IconName;
  children: ComponentChildren;
}

/** Shows a state as a word and an icon, so that it can be read without seeing its colour. */
export function Badge({ tone, icon = ICONS[tone], children }: BadgeProps): VNode {
  return (
    <span class={`badge ${tone}`}>
      {icon && <Icon name={icon} />}
      {children}
    </span>
  );
}
