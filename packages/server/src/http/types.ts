/** What {@link serveHttp} takes. The rest comes from the `http` section of the runtime's config. */
export interface HttpOptions {
  /** Replaces `http.port`. 0 lets the system choose. */
  readonly port?: number;
  /** Refuses every write, the emergency stop too. The console then shows no controls. */
  readonly readOnly?: boolean;
}

/** A listening HTTP server. */
export interface HttpServer {
  /** Such as `http://127.0.0.1:8080`. */
  readonly url: string;
  /** Ends every connection and frees the port. The machine runs on. */
  close(): Promise<void>;
}
