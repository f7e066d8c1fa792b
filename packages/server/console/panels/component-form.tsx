import type { VNode } from "preact";
import { parseArguments } from "../model/arguments.js";
import { call } from "../model/calls.js";
import { plural } from "../model/format.js";
import { canWrite, type Device } from "../model/machine.js";
import { numberIn, sampleOf, signalOf, type Source } from "../model/samples.js";
import type { ApiArgument, ApiCallResult } from "../model/wire.js";
import { Badge, type Tone } from "../parts/badge.js";
import { Field } from "../parts/field.js";
import { type Editing, onSubmit, useAction, useDrafts, useWatch } from "../parts/hooks.js";
import { LiveValue, PinButton, QualityBadge } from "../parts/live-value.js";
import { CallOutcome } from "../parts/outcome.js";

const TONES = new Map<string, Tone>([
  ["active", "good"],
  ["accepted", "info"],
]);

/** One component's parameters. What was edited goes as one record, and so takes effect together. */
export function ComponentForm({ device }: { device: Device }): VNode {
  const { handle, signals, functions } = device;
  useWatch([handle]);
  const editing = useDrafts();
  const action = useAction<ApiCallResult>();
  const { drafts, clear } = editing;
  const configure = canWrite.value ? functions.find(({ name }) => name === "configure") : undefined;

  function apply(): void {
    if (!configure || drafts.size === 0) return;
    action.run(async () => {
      const answer = await call(handle, configure.name, parseArguments(configure, drafts));
      clear(drafts);
      return answer;
    });
  }

  return (
    <form class="card" aria-label={handle} onSubmit={onSubmit(apply)}>
      {signals.map(({ signal_id: name, description }) => (
        <Parameter
          key={name}
          source={signalOf(handle, name)}
          type={description}
          spec={configure?.args[name]}
          editing={editing}
        />
      ))}
      {drafts.size > 0 && (
        <footer>
          <button type="button" onClick={() => clear()}>
            Discard
          </button>
          <button class="primary" aria-busy={action.isBusy}>
            Apply {plural(drafts.size, "change")}
          </button>
        </footer>
      )}
      <CallOutcome action={action} />
    </form>
  );
}

interface ParameterProps {
  source: Source;
  type: string | undefined;
  spec: ApiArgument | undefined;
  editing: Editing;
}

function Parameter({ source, type, spec, editing: { drafts, edit } }: ParameterProps): VNode {
  const { name } = source;
  const sample = sampleOf(source);
  const status = sample?.metadata?.status ?? "unknown";
  const tone = TONES.get(status);
  return (
    <div
      class="parameter"
      role="group"
      aria-label={name}
      data-edited={drafts.has(name) || undefined}
    >
      <PinButton source={source} />
      <span class="name">
        {name} <small>{type}</small>
      </span>
      <LiveValue source={source} exact terse />
      <span>
        {sample && tone && sample.quality !== "OK" ? (
          <QualityBadge quality={sample.quality} />
        ) : (
          sample && (
            <Badge tone={tone ?? "warn"} icon={status === "accepted" ? "clock" : undefined}>
              {status}
            </Badge>
          )
        )}
      </span>
      {spec && (
        <Field
          label={name}
          spec={spec}
          text={drafts.get(name) ?? ""}
          present={numberIn(sample)}
          onEdit={(text) => edit(name, text)}
        />
      )}
    </div>
  );
}
