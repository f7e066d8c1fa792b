import { isRecord } from "../loading/shape.js";
import { npm, npmFailure, npmOptions } from "./npm.js";

/** The packages that the registries in `.npmrc` offer for `text`. */
export async function searchRegistries(
  text: string,
  cwd: string,
  signal?: AbortSignal,
): Promise<Record<string, unknown>[]> {
  try {
    const options = await npmOptions(cwd, signal);
    const keys = Object.keys(options).filter((key) => /^(@.+:)?registry$/.test(key));
    const query = { text: text || "bowler-plugin", size: 250 };
    // A search for a common word must not be filled up by packages that are no plugins.
    const queries = text ? [query, { ...query, text: `keywords:bowler-plugin ${text}` }] : [query];
    const answers = await Promise.allSettled(
      [...new Set(keys.map((key) => options[key]))].flatMap((registry) =>
        queries.map((one) =>
          npm.registry().json("/-/v1/search", { ...options, registry, query: one, cache: null }),
        ),
      ),
    );
    const pages = answers.flatMap((answer) => (answer.status === "fulfilled" ? answer.value : []));
    if (pages.length === 0) throw (answers[0] as PromiseRejectedResult).reason;
    return pages
      .flatMap((page): unknown => (isRecord(page) ? page.objects : []))
      .map((hit) => (isRecord(hit) ? hit.package : undefined))
      .filter(isRecord);
  } catch (cause) {
    throw npmFailure("search the registry", cause, signal);
  }
}
