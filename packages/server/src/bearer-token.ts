import { createHash, timingSafeEqual } from "node:crypto";

/**
 * The test of an `Authorization` header. Digests are compared, so that neither the token's content
 * nor its length shows in the timing.
 */
export function bearerCheck(token: string): (authorization: string | undefined) => boolean {
  const expected = digest(token);
  return (authorization = "") => {
    const given = /^Bearer +(.+)$/i.exec(authorization)?.[1];
    return given !== undefined && timingSafeEqual(digest(given), expected);
  };
}

function digest(token: string): Buffer {
  return createHash("sha256").update(token).digest();
}
