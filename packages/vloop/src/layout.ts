/** Where a queue starts in the region, and how many bytes of records it holds. */
export interface QueueLayout {
  readonly name: string;
  readonly offset: number;
  readonly capacity: number;
}

/** The read index, then the write index. */
export const CONTROL_BYTES = 16;
/** What precedes a record's body. */
export const LENGTH_BYTES = 8;

export const COMMAND_QUEUE: QueueLayout = { name: "command", offset: 0, capacity: 1_048_560 };
export const FEEDBACK_QUEUE: QueueLayout = { name: "feedback", offset: 0x100000, capacity: 1008 };
export const MAP_QUEUE: QueueLayout = { name: "map", offset: 0x100400, capacity: 1_048_560 };

/** The part of the region that the queues take. */
export const USED_BYTES = 0x200400;
export const REGION_BYTES = 0x400000;
