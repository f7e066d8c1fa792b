import { FEEDBACK_QUEUE, LENGTH_BYTES } from "../layout.js";

export const SUCCESS = "Parameter value updated successfully.\n";

/** A real target crashes if it has to write a longer warning. */
export const LONGEST_REPLY_BYTES = 511;

/** How many successes the feedback queue holds: 21. */
export const MOST_REPLIES = Math.floor(FEEDBACK_QUEUE.capacity / (LENGTH_BYTES + SUCCESS.length));

export function notFound(name: string): string {
  return `Parameter ID: ${name} not found. Command ignored.\n`;
}
