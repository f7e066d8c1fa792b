import { posix } from "node:path";
import { PAGES, rowsIn } from "../pages.js";
import { code, table } from "./markdown.js";

const CODE = /`([A-Z][A-Z0-9_]{2,})`/g;

/** Each code in the first column of a page's section on errors, with the cause beside it. */
export const EXPLAINED_CODES = PAGES.flatMap(({ file, prose }) => {
  const section = /^## Errors\n(.*?)(?=^## |$(?![^]))/ms.exec(prose)?.[1] ?? "";
  const title = /^# (.*)/.exec(prose)![1];
  return rowsIn(section).flatMap(([codes, cause]) =>
    [...codes.matchAll(CODE)].map(([, name]) => ({ name, cause, file, title })),
  );
}).sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));

/** All codes in the order of the alphabet, each with its cause and its page. */
export function errorCodeRegions() {
  const rows = EXPLAINED_CODES.map(({ name, cause, file, title }) => [
    code(name),
    // A link is relative to the page that it was written on.
    cause.replaceAll(/\[([^\]]*)\]\([^)]*\)/g, "$1"),
    `[${title}](${posix.relative("docs/reference", file)}#errors)`,
  ]);
  return { codes: table(["Code", "Cause", "Page"], rows) };
}
