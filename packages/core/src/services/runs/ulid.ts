import { randomInt } from "node:crypto";

const DIGITS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";

export const ULID = /[0-9A-HJKMNP-TV-Z]{26}$/;

/** An identifier that sorts by time: ten digits of it, and sixteen at random. */
export function ulid(epochMs: number): string {
  const time = Array.from(
    { length: 10 },
    (_, place) => Math.floor(epochMs / 32 ** (9 - place)) % 32,
  );
  const random = Array.from({ length: 16 }, () => randomInt(32));
  return [...time, ...random].map((digit) => DIGITS[digit]).join("");
}
