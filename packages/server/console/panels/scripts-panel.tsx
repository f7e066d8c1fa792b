import type { VNode } from "preact";
import { scripts } from "../model/variables.js";
import { Badge } from "../parts/badge.js";
import { ValueTable } from "../parts/value-table.js";

export function ScriptsPanel(): VNode {
  return (
    <div class="panel">
      {scripts.value.map(({ name, isRunning, parts }) => (
        <section class="card" key={name} aria-label={name}>
          <header>
            <h3>{name}</h3>
            {isRunning ? (
              <Badge tone="good" icon="play">
                running
              </Badge>
            ) : (
              <Badge tone="plain" icon="square">
                ended
              </Badge>
            )}
          </header>
          {parts.length === 0 && <p class="muted">It has set no variable.</p>}
          <ValueTable rows={parts.map((source) => ({ source }))} />
        </section>
      ))}
    </div>
  );
}
