// Conservative advancement: two shapes that are some distance apart cannot touch before they have
// travelled that far, so the path is examined in steps of just that length. Nothing lies between
// two steps, however thin it is and however far apart the rows are.

/** Shapes that are nearer than this touch. */
export const TOUCH_MM = 0.1;
/** How far the distance may fall, unseen, below what is allowed. It keeps steps from dwindling. */
const UNSEEN_MM = 0.05;
/** How much deeper shapes that start in contact may get on the way, as a line's rows waver. */
const WAVER_MM = 0.05;
/** The same for where they end up. It is next to nothing, so that small moves do not add up. */
const ROUNDING_MM = 0.001;

/** Two shapes along a path. */
export interface Approach {
  /** The place of the path's end. It starts at 0. */
  readonly end: number;
  /** Their distance, which is negative if they overlap. Beyond `TOUCH_MM`, it may be too low. */
  distanceAt(place: number): number;
  /** The furthest place up to which their distance cannot have changed by more than `mm`. */
  advance(from: number, mm: number): number;
}

export interface Touch {
  readonly place: number;
  /** Whether they have been in contact since the start, and would go deeper. */
  readonly isDeeper: boolean;
}

/** Where two shapes first touch, if that is before `limit`. */
export function firstTouch(approach: Approach, limit: number): Touch | undefined {
  const start = approach.distanceAt(0);
  let [place, distance] = [0, start];
  let isInContact = start < TOUCH_MM;
  while (place < approach.end) {
    const least = isInContact ? start - WAVER_MM : TOUCH_MM;
    // Shapes that part must be seen to, or they could meet again and pass as still in contact.
    const room = isInContact ? Math.min(distance - least, Math.abs(distance)) : distance - least;
    const next = approach.advance(place, room + UNSEEN_MM);
    if (next <= place) throw new Error("a joint moves too far");
    place = Math.min(next, approach.end);
    if (place >= limit) return undefined;
    distance = approach.distanceAt(place);
    const isDeeperAtEnd = isInContact && place === approach.end && distance < start - ROUNDING_MM;
    if (distance < least || isDeeperAtEnd) return { place, isDeeper: isInContact };
    if (distance >= TOUCH_MM + WAVER_MM) isInContact = false;
  }
  return undefined;
}
