/** Carries 64-byte frames to and from one board. It may lose them, but never garbles one. */
export interface Link {
  /** For messages, such as `/dev/ttyACM0`. */
  readonly name: string;
  /** How long a frame and its reply spend on the wire. */
  readonly transitMs: number;
  /** How many bytes have arrived that were no frame. */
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
  /** Tells it from every other on this host, such as `serial:/dev/ttyACM0`. */
  readonly claim: string;
  /** The serial port that a toolchain can flash. */
  readonly port?: string;
  open(): Promise<Link>;
  /** The places where it may be now. One that is not `certain` needs the board's identity as proof. */
  whereabouts(): Promise<{ readonly certain: boolean; open(): Promise<Link> }[]>;
}
