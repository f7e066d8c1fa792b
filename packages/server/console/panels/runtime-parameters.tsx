import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { command } from "../model/api.js";
import { parseArgument } from "../model/arguments.js";
import { canWrite } from "../model/machine.js";
import type { Reply } from "../model/wire.js";
import { Field } from "../parts/field.js";
import { onSubmit, useAction, usePolled } from "../parts/hooks.js";
import { Refusal } from "../parts/outcome.js";

type Parameter = Reply<"Parameters">["parameters"][number];

export function RuntimeParameters(): VNode | null {
  const [reply, refresh] = usePolled<Reply<"Parameters">>("/v0/parameters", 1000);
  if (!reply?.parameters.length) return null;
  return (
    <section class="card" aria-label="Parameters">
      <h3>Parameters</h3>
      {reply.parameters.map((parameter) => (
        <ParameterForm key={parameter.name} parameter={parameter} onSet={refresh} />
      ))}
    </section>
  );
}

function ParameterForm({ parameter, onSet }: { parameter: Parameter; onSet: () => void }): VNode {
  const { name, value, source } = parameter;
  const spec = { ...parameter, required: true };
  const [text, setText] = useState("");
  const { failure, run } = useAction();

  async function set(): Promise<void> {
    // This route takes the value bare: it stands under the key that names its type.
    const typed: Record<string, unknown> = parseArgument(name, spec, text);
    await command((api) => api.post("/v0/parameters", { name, value: typed[spec.type] }));
    setText("");
    onSet();
  }

  return (
    <form class="setting" aria-label={name} onSubmit={onSubmit(() => run(set))}>
      <span class="name">
        {name} {source === "operator" && <small>changed</small>}
      </span>
      <span class="value">{String(value)}</span>
      {canWrite.value && (
        <>
          <Field label={name} spec={spec} text={text} present={Number(value)} onEdit={setText} />
          <button disabled={text === ""}>Set</button>
        </>
      )}
      <Refusal failure={failure} />
    </form>
  );
}
