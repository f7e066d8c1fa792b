import * as z from "zod";

/** The id of an alarm, a derived signal or a regulator. The runtime's own ids have a dot. */
export const PLAIN_ID = /^[A-Za-z_][\w-]{0,63}$/;
export const PLAIN_ID_FORM = "up to 64 letters, digits, _ and -, beginning with a letter or _";

export const plainId = z.string().regex(PLAIN_ID, `expected ${PLAIN_ID_FORM}`);
export const deviceHandle = z.string().regex(/^[^/]+\/.+$/, "expected provider/device");
export const signalName = z.string().regex(/^[^/]+\/.+\/[^/]+$/, "expected provider/device/signal");
