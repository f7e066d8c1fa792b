import type { VNode } from "preact";
import { request } from "../model/calls.js";
import { formatTime } from "../model/format.js";
import { isLinkLost } from "../model/health.js";
import { alarms, canWrite } from "../model/machine.js";
import type { ApiAlarm } from "../model/wire.js";
import { Badge } from "../parts/badge.js";
import { OutcomeSlot } from "../parts/outcome.js";
import { SettledButton } from "../parts/settled-button.js";
import { useAction } from "../parts/use-action.js";

const ACTIONS: Partial<Record<string, string>> = {
  safe: "makes devices safe",
  stop: "stops the machine",
};

export function acknowledgePath(id: string): string {
  return `/v0/alarms/${encodeURIComponent(id)}/acknowledge`;
}

export function AlarmsPanel(): VNode {
  return (
    <div class="panel">
      {alarms.value.map((alarm, place) => (
        <AlarmCard key={alarm.id} alarm={alarm} place={place} />
      ))}
      {alarms.value.length === 0 && (
        <p class="empty">No alarm is raised, and the runtime file has none.</p>
      )}
    </div>
  );
}

function AlarmCard({ alarm, place }: { alarm: ApiAlarm; place: number }): VNode {
  const { id, active, acknowledged, holding, message, signal } = alarm;
  const { raised_at_epoch_ms: raisedAt, cleared_at_epoch_ms: clearedAt } = alarm;
  const action = useAction();
  const effect = ACTIONS[alarm.action];
  return (
    <section class="card" aria-label={id}>
      <header>
        <h3>{id}</h3>
        <State alarm={alarm} />
        {holding && (
          <Badge tone="warn" icon="lock">
            holds automation off
          </Badge>
        )}
      </header>
      {signal !== null && (
        <p class="muted">
          It watches {signal}
          {effect && `, and ${effect}`}.
        </p>
      )}
      {raisedAt !== null && (
        <p class={active ? undefined : "muted"}>
          {active ? "Since" : "From"} {formatTime(raisedAt)}
          {!active && clearedAt !== null && ` to ${formatTime(clearedAt)}`}: {message}
        </p>
      )}
      {canWrite.value && (active || !acknowledged) && (
        <footer>
          <OutcomeSlot action={action} />
          <SettledButton
            meaning={`${place} ${raisedAt}`}
            isOff={acknowledged}
            onPress={() => action.run(() => request(acknowledgePath(id)))}
          >
            Acknowledge
          </SettledButton>
        </footer>
      )}
    </section>
  );
}

function State({ alarm: { active, acknowledged, quality } }: { alarm: ApiAlarm }): VNode {
  if (isLinkLost.value) return <Badge tone="warn">unknown</Badge>;
  if (active)
    return (
      <Badge tone="bad" icon="bell">
        active{acknowledged && ", acknowledged"}
      </Badge>
    );
  if (!acknowledged) return <Badge tone="warn">over, not acknowledged</Badge>;
  if (quality !== null && quality !== "OK")
    return <Badge tone="warn">its signal is {quality.toLowerCase()}</Badge>;
  return <Badge tone="good">quiet</Badge>;
}
