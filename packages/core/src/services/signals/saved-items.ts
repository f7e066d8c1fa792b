import type * as z from "zod";

/** The items of a saved list that have the form of `schema`. One that is damaged costs no other. */
export function savedItems<Item extends object>(
  schema: z.ZodType<Item>,
  snapshot: unknown,
): Item[] {
  const items: unknown[] = Array.isArray(snapshot) ? snapshot : [];
  return items.flatMap((item) => schema.safeParse(item).data ?? []);
}
