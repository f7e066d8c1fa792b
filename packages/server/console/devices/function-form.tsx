import type { VNode } from "preact";
import { argumentsOf, parseArguments } from "../model/arguments.js";
import { call } from "../model/calls.js";
import type { ApiCallResult, ApiFunction } from "../model/wire.js";
import { Badge } from "../parts/badge.js";
import { Field } from "../parts/field.js";
import { onSubmit, useAction, useDrafts } from "../parts/hooks.js";
import { CallOutcome } from "../parts/outcome.js";

export function FunctionForm({ handle, spec }: { handle: string; spec: ApiFunction }): VNode {
  const { drafts, edit } = useDrafts();
  const action = useAction<ApiCallResult>();
  const send = (): void => action.run(() => call(handle, spec.name, parseArguments(spec, drafts)));
  return (
    <form class="card function" aria-label={spec.name} onSubmit={onSubmit(send)}>
      <header>
        <h3>{spec.name}</h3>
        {!spec.actuating && (
          <Badge tone="plain" icon="eye">
            reads only
          </Badge>
        )}
        {spec.requires_lease && (
          <Badge tone="plain" icon="lock">
            needs a lease
          </Badge>
        )}
        {spec.allowed_modes.length > 0 && (
          <Badge tone="plain">in {spec.allowed_modes.join(", ")}</Badge>
        )}
        {spec.min_interval_ms > 0 && (
          <Badge tone="plain" icon="clock">
            {spec.min_interval_ms} ms apart
          </Badge>
        )}
        <span class="spacer" />
        <button class="primary" aria-busy={action.isBusy}>
          Call
        </button>
      </header>
      {spec.label && <p class="muted">{spec.label}</p>}
      {argumentsOf(spec).map(([name, arg]) => (
        <div class="argument" key={name}>
          <span class="name">
            {name} {!arg.required && <small>optional</small>}
          </span>
          <Field
            label={name}
            spec={arg}
            text={drafts.get(name) ?? ""}
            onEdit={(text) => edit(name, text)}
          />
          {arg.description && <small>{arg.description}</small>}
        </div>
      ))}
      <CallOutcome action={action} />
    </form>
  );
}
