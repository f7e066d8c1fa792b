// Moves the files that a release stored between a project and the repository. In the repository
// they name no path of any machine, and no tool takes them for code or for installed packages.
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { gunzipSync, gzipSync } from "node:zlib";
import { createProject } from "./sdk.js";

/** Text that differs from one project to the next, by the name that stands for it as `{{NAME}}`. */
type Placeholders = Record<string, string>;

const LARGEST_PLAIN_BYTES = 100_000;

export function filesIn(folder: string) {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => name.replaceAll("\\", "/"));
}

/** A project with a release's data programs and the files that its user wrote. */
export async function createDataProject(dataFolder: string) {
  const project = createProject(dataFolder);
  cpSync(join(dataFolder, "by-user"), project, { recursive: true });
  const { placeholdersFor } = await import(pathToFileURL(join(project, "placeholders.js")).href);
  return { project, placeholders: placeholdersFor(project) as Placeholders };
}

export function archive(project: string, names: string[], to: string, placeholders: Placeholders) {
  for (const name of names) {
    const bytes = editText(readFileSync(join(project, name)), (text) => blank(text, placeholders));
    const kept = blank(name, placeholders)
      .replaceAll("node_modules/", "_node_modules/")
      .replace(/\.(js|tgz)$/, "$&.kept");
    if (bytes.length > LARGEST_PLAIN_BYTES) write(join(to, `${kept}.gz`), gzipSync(bytes));
    else write(join(to, kept), bytes);
  }
}

export function restore(from: string, project: string, placeholders: Placeholders) {
  for (const kept of filesIn(from)) {
    const stored = readFileSync(join(from, kept));
    const bytes = kept.endsWith(".gz") ? gunzipSync(stored) : stored;
    const name = fill(kept, placeholders)
      .replace(/\.(gz|kept)$/, "")
      .replaceAll("_node_modules/", "node_modules/");
    write(
      join(project, name),
      editText(bytes, (text) => fill(text, placeholders)),
    );
  }
}

export function blank(text: string, placeholders: Placeholders) {
  return Object.entries(placeholders).reduce(
    (result, [name, value]) => result.replaceAll(value, `{{${name}}}`),
    text,
  );
}

export function fill(text: string, placeholders: Placeholders) {
  return text.replace(/\{\{([A-Z_]+)\}\}/g, (whole, name) => placeholders[name] ?? whole);
}

function editText(bytes: Buffer, edit: (text: string) => string) {
  return bytes.includes(0) ? bytes : Buffer.from(edit(bytes.toString()));
}

function write(file: string, bytes: Buffer) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, bytes);
}
