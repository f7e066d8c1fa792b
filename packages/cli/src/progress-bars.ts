import { writeStderr, type Interaction, type ScriptTask } from "@bowler-sdk/core";

const WIDTH = 20;
const MAX_BARS = 10;

type Shown = Omit<ScriptTask, "id"> & { readonly id: number | string };

/** Tasks on stderr: bars below the output on a terminal, and a line for each fifth elsewhere. */
export class ProgressBars {
  readonly #open = new Map<Shown["id"], Shown>();
  #linesDrawn = 0;
  #questions = 0;
  #isMidLine = false;

  show(task: Shown): void {
    const before = this.#open.get(task.id);
    if (task.state === "running") this.#open.set(task.id, task);
    else this.#open.delete(task.id);
    if (process.stderr.isTTY) return this.print("");
    const step = (one: Shown): string => `${one.description} ${Math.floor(one.percent / 20)}`;
    if (task.state === "running" && (!before || step(before) !== step(task)))
      this.print(`${bar(task)}\n`);
  }

  /** Writes `text` above the bars. */
  print(text: string): void {
    const { isTTY, columns } = process.stderr;
    const erase = this.#linesDrawn > 0 ? `\x1b[${this.#linesDrawn}A\x1b[J` : "";
    if (text) this.#isMidLine = !text.endsWith("\n");
    const isDrawn = isTTY && this.#questions === 0 && !this.#isMidLine;
    const tasks = isDrawn ? [...this.#open.values()].slice(-MAX_BARS) : [];
    this.#linesDrawn = tasks.length;
    const bars = tasks.map((task) => `${bar(task).slice(0, (columns || 80) - 1)}\n`);
    writeStderr(erase + text + bars.join(""));
  }

  /** Takes the bars away while a question is on the screen. */
  around(interaction: Interaction): Interaction {
    const aside = async <T>(ask: () => Promise<T> | undefined): Promise<T | undefined> => {
      this.#questions++;
      this.print("");
      try {
        return await ask();
      } finally {
        this.#questions--;
      }
    };
    return {
      confirm: async (...question) =>
        (await aside(() => interaction.confirm?.(...question))) ?? false,
      credentials: (...question) => aside(() => interaction.credentials?.(...question)),
    };
  }
}

function bar({ description, percent }: Shown): string {
  const text = description.replaceAll(/\p{Cc}/gu, " ");
  if (Number.isNaN(percent)) return `[${"~".repeat(WIDTH)}]      ${text}`;
  const filled = "#".repeat(Math.round((percent * WIDTH) / 100)).padEnd(WIDTH, ".");
  return `[${filled}] ${String(Math.round(percent)).padStart(3)}% ${text}`;
}
