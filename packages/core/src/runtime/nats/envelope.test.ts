import fc from "fast-check";
import { expect, it } from "vitest";
import { Envelopes } from "./envelope.js";

const HOUR = 3_600_000;
const payload = Buffer.from("go");

/** The near end's clock starts at 0, and the far end's an hour later. */
const ends = () => ({ near: new Envelopes(1000, HOUR, 0), far: new Envelopes(1000, 0, HOUR) });

it("a link lives on for as long as messages go both ways", () => {
  const { near, far } = ends();
  for (let now = 100; now < 10_000; now += 100) {
    expect(far.open(near.seal("stream", payload, now), HOUR + now)).toEqual({
      kind: "stream",
      payload,
    });
    expect(near.open(far.seal("beat", payload, HOUR + now), now).fault).toBeUndefined();
  }
});

it("messages that come steadily, but ever later, end it", () => {
  const { near, far } = ends();
  const faults = [100, 200, 300, 400].map(
    (sent) => far.open(near.seal("stream", payload, sent), HOUR + 3 * sent).fault,
  );
  expect(faults).toEqual([undefined, undefined, undefined, "a message came over 1000 ms late"]);
});

it("a message that is repeated, or follows a lost one, ends it", () => {
  const { near, far } = ends();
  const [first, second] = [1, 2].map((now) => near.seal("stream", payload, now)) as [
    Buffer,
    Buffer,
  ];
  expect(ends().far.open(second, HOUR).fault).toMatch(/lost or repeated/);
  expect([first, first].map((message) => far.open(message, HOUR).fault)).toEqual([
    undefined,
    expect.any(String),
  ]);
});

it("stray bytes end it", () => {
  fc.assert(
    fc.property(
      fc.uint8Array({ maxLength: 40, size: "max" }),
      (bytes) => ends().far.open(bytes, HOUR).fault !== undefined,
    ),
  );
});
