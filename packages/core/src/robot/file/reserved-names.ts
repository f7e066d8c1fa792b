/** The devices that every robot has. */
export const RESERVED_DEVICES: readonly string[] = ["body", "board"];

/** A limb's own signals and arguments, which stand beside those named after its links. */
export const RESERVED_LINKS = /^(tip_(x|y|z|q[wxyz])|moving|duration_ms|.*\.target)$/;
