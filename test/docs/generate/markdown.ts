export const code = (text: string | number) => `\`${text}\``;

/** A Markdown table. Prettier aligns it afterwards. */
export function table(header: readonly string[], rows: readonly (readonly string[])[]) {
  const line = (cells: readonly string[]) =>
    `| ${cells.map((cell) => cell.replaceAll(/(?<!\\)\|/g, "\\|")).join(" | ")} |`;
  return [header, header.map(() => "---"), ...rows].map(line).join("\n");
}

/** As "a, b or c". */
export function oneOf(choices: readonly string[]) {
  return new Intl.ListFormat("en-GB", { type: "disjunction" }).format(choices);
}
