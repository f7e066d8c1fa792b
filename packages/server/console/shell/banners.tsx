// What an operator must know whichever view is open.
import type { ComponentChildren, VNode } from "preact";
import { command } from "../model/api.js";
import { formatDuration, formatTime, listSome } from "../model/format.js";
import { isLinkLost, lastHeardAt } from "../model/health.js";
import { canWrite, providers, refreshMachine, status } from "../model/machine.js";
import { linkTo } from "../model/navigation.js";
import { stopOutcome } from "../model/stop.js";
import type { Tone } from "../parts/badge.js";
import { useAction, useNow } from "../parts/hooks.js";
import { Icon, type IconName } from "../parts/icon.js";
import { Refusal } from "../parts/outcome.js";

export function Banners(): VNode {
  const { stop_chain, device_loss_latched: disarmed = [] } = status.value ?? {};
  const recorded = providers.value.flatMap((one) => (one.recorded ? one.provider_id : []));
  const down = providers.value.flatMap((one) =>
    one.state === "AVAILABLE" && one.responsive ? [] : one.provider_id,
  );
  return (
    <div class="banners">
      <Unconfirmed />
      {isLinkLost.value && <LinkLost />}
      <Latch />
      {(stop_chain?.state === "in_force" || stop_chain?.state === "unknown") && (
        <Banner
          tone="bad"
          icon="stop"
          title={`Hardware stop ${stop_chain.state.replace("_", " ")}`}
        >
          {stop_chain.reason}
        </Banner>
      )}
      {recorded.length > 0 && (
        <Banner tone="info" icon="play" title="This is a recording">
          The values of {listSome(recorded)} are played back. Nothing here, the stop included,
          reaches the hardware behind them.
        </Banner>
      )}
      {down.length > 0 && (
        <Banner tone="warn" icon="warning" title={`No answer from ${listSome(down)}`}>
          Values from there are not current, and a stop may not reach it.{" "}
          <a href={linkTo("providers")}>See why</a>
        </Banner>
      )}
      {disarmed.length > 0 && (
        <Banner
          tone="warn"
          icon="lock"
          title="Disarmed"
          action={<BannerAction label="Re-arm" path="/v0/rearm" />}
        >
          After being lost, {listSome(disarmed, 3)} may not be driven by trees or scripts.
        </Banner>
      )}
    </div>
  );
}

function LinkLost(): VNode {
  const silence = formatDuration(useNow() - lastHeardAt.value);
  return (
    <Banner tone="bad" icon="warning" title="No link to the machine">
      It may still be moving. What you see is <span aria-live="off">{silence}</span> old, and the
      stop may not reach it. Trying again…
    </Banner>
  );
}

function Latch(): VNode | null {
  const {
    latched,
    reason,
    latched_at_epoch_ms: at,
    uncovered_functions = [],
  } = status.value?.estop ?? {};
  if (!latched) return null;
  const clear = <BannerAction label="Clear the stop" path="/v0/estop/clear" />;
  return (
    <Banner tone="bad" icon="stop" title="Stopped" action={clear}>
      {at ? `Since ${formatTime(at)}` : "Latched"}
      {reason && `: ${reason}`}. Clearing it moves nothing.
      {uncovered_functions.length > 0 && (
        <div>
          Nothing is declared that would make these safe: {listSome(uncovered_functions, 3)}.
        </div>
      )}
    </Banner>
  );
}

/** A stop that did not do all that it should. This stays until it is dismissed or one succeeds. */
function Unconfirmed(): VNode | null {
  const outcome = stopOutcome.value;
  if (!outcome) return null;
  if (outcome.state === "sent") {
    return (
      <Banner tone="bad" icon="stop" title="Stopping…">
        Not confirmed yet. If anything still moves, use the hardware stop.
      </Banner>
    );
  }
  const problems =
    outcome.state === "failed"
      ? [outcome.failure.message]
      : outcome.report.actions.flatMap(({ success, device_handle, error = "failed" }) =>
          success ? [] : `${device_handle}: ${error}`,
        );
  const unverifiedCalls =
    outcome.state === "failed"
      ? []
      : outcome.report.actions.flatMap(({ unverified, device_handle }) =>
          unverified ? `${device_handle}: ${unverified}` : [],
        );
  if (problems.length + unverifiedCalls.length === 0) return null;
  const dismiss = (
    <button type="button" onClick={() => (stopOutcome.value = undefined)}>
      Dismiss
    </button>
  );
  if (problems.length === 0) {
    return (
      <Banner tone="warn" icon="warning" title="Stop not verified: check these" action={dismiss}>
        {listSome(unverifiedCalls, 2)}
      </Banner>
    );
  }
  return (
    <Banner
      tone="bad"
      icon="warning"
      title="Stop NOT confirmed: use the hardware stop"
      action={dismiss}
    >
      {listSome(problems, 2)}
    </Banner>
  );
}

function BannerAction({ label, path }: { label: string; path: string }): VNode | null {
  const { failure, run } = useAction();
  if (!canWrite.value) return null;
  const send = (): Promise<unknown> => command((api) => api.post(path, {})).finally(refreshMachine);
  return (
    <>
      <Refusal failure={failure} />
      <button type="button" onClick={() => run(send)}>
        {label}
      </button>
    </>
  );
}

interface BannerProps {
  tone: Tone;
  icon: IconName;
  title: string;
  action?: VNode;
  children: ComponentChildren;
}

function Banner({ tone, icon, title, action, children }: BannerProps): VNode {
  return (
    <section class={`banner ${tone}`} role="alert" aria-label={title}>
      <Icon name={icon} />
      <strong>{title}</strong>
      {/* Not at the right, where a hurried second press of the stop could land on it. */}
      {action}
      <div class="banner-text">{children}</div>
    </section>
  );
}
