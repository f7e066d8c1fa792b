// These are far beyond any real robot. They exist because parts are checked against each other, so
// the time grows with the square of their number.
export const MAX_LIMBS = 256;
/** The most links that one limb may have. */
export const MAX_LINKS = 256;
export const MAX_RESOURCES = 1000;
