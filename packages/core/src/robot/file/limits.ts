// Far beyond any robot. Parts are checked against each other, which takes the square of their number.
export const MAX_LIMBS = 256;
/** Of one limb. */
export const MAX_LINKS = 256;
export const MAX_RESOURCES = 1000;
