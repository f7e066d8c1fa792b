import type { AdppError } from "../model/errors.js";

/** Receives what arrives on a {@link Channel}. */
export interface ChannelListener {
  message(bytes: Uint8Array): void;
  /** Called once, when the other side ends the channel (with no error) or it fails. */
  close(error?: AdppError): void;
}

/** Carries whole messages, in order, between one client and one provider. */
export interface Channel {
  /** Starts delivery. It is called once, before anything is sent. */
  open(listener: ChannelListener): void;
  /** Throws `FRAME_TOO_LARGE` for a message that it cannot carry, and stays usable. */
  send(message: Uint8Array): void;
  /** Sends what is waiting and ends the channel. The listener hears nothing more. */
  close(): void;
}
