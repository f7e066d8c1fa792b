/** Carries 64-byte frames to and from one board. It may lose them, but never garbles one. */
export interface Link {
  /** For messages, such as `/dev/ttyACM0`. */
  readonly name: string;
  /** How long a frame and its reply spend on the wire. */
  readonly transitMs: number;
  /** How many bytes have arrived that were not part of a frame. */
  readonly noiseBytes: number;
  listen(listener: LinkListener): void;
  send(frame: Uint8Array): void;
  close(): Promise<void>;
}

export interface LinkListener {
  frame(frame: Uint8Array): void;
  /** The link is gone for good, as after an unplug. */
  lost(error: Error): void;
}

/** Where a board is, and where to look for it after it was lost. */
export interface Endpoint {
  /** Identifies it on this host, such as `serial:/dev/ttyACM0`. */
  readonly claim: string;
  /** The serial port that a toolchain can flash. */
  readonly port?: string;
  open(): Promise<Link>;
  /**
   * The places where the board may be now. Unless `isSameBoard` is true, the board there must prove
   * it by its identity.
   */
  candidates(): Promise<{ readonly isSameBoard: boolean; open(): Promise<Link> }[]>;
}
