import type { ComponentChildren, VNode } from "preact";
import { Icon, type IconName } from "./icon.js";

export type Tone = "good" | "warn" | "bad" | "info" | "plain";

const ICONS: Partial<Record<Tone, IconName>> = { good: "check", warn: "warning", bad: "cross" };

interface BadgeProps {
  tone: Tone;
  icon?: IconName;
  children: ComponentChildren;
}

/** A state in a word and a shape, so that it never rests on colour. */
export function Badge({ tone, icon = ICONS[tone], children }: BadgeProps): VNode {
  return (
    <span class={`badge ${tone}`}>
      {icon && <Icon name={icon} />}
      {children}
    </span>
  );
}
