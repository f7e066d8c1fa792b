// The numbers of the Bowler RPC, generation 2. See docs/reference/bowler-rpc.md.

export const FRAME_BYTES = 64;
export const HEADER_BYTES = 3;
export const PAYLOAD_BYTES = FRAME_BYTES - HEADER_BYTES;
export const PROTOCOL_VERSION = 1;

export const Packet = { management: 1, discovery: 2, firstFree: 3, last: 255 } as const;

export const Management = { disconnect: 1, connect: 2 } as const;

export const Operation = {
  resource: 1,
  group: 2,
  member: 3,
  discard: 4,
  capabilities: 5,
  arm: 6,
  safe: 7,
  identify: 8,
} as const;

export const Status = {
  /** Older firmware gives this for a request that came twice: the first one's status is lost. */
  lost: 0,
  accepted: 1,
  unknownResource: 3,
  invalidGroup: 7,
  unknownOperation: 9,
  discarding: 10,
  discarded: 11,
} as const;

/** What our firmware puts in the last byte of a resource's reply, if that is free. */
export const RECEIPT_APPLIED = 1;

const MEANINGS: Readonly<Record<number, string>> = {
  2: "the board has no room for it",
  3: "the firmware lacks its type",
  4: "the firmware does not take this kind of attachment for it",
  5: "its attachment is invalid",
  6: "the firmware does not allow its pins or settings",
  7: "its group is invalid",
  8: "its group is full",
  9: "the firmware lacks the operation",
  12: "its packet id is invalid",
};

export function describeStatus(status: number): string {
  return `${MEANINGS[status] ?? "the reason is unknown"} (status ${status})`;
}
