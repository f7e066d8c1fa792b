/** The devices that every robot has. */
export const RESERVED_DEVICES: readonly string[] = ["body", "board"];

/**
 * A limb's signals and arguments are named after its links, so a link cannot have one of these
 * names.
 */
export const RESERVED_LINKS = /^(tip_(x|y|z|q[wxyz])|moving|duration_ms|.*\.target)$/;
