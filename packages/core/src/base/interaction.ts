/** A name and a password or token, for one remote. */
export interface Credentials {
  readonly username: string;
  readonly password: string;
}

/** How the runtime asks a person. What is left out is answered with no. */
export interface Interaction {
  /** Asks for consent, such as to overwrite firmware that is not ours. */
  confirm?(question: string, options: { readonly signal: AbortSignal }): Promise<boolean>;
  /** Asks for the credentials of a remote. Undefined refuses. */
  credentials?(
    remote: string,
    options: { readonly signal: AbortSignal },
  ): Promise<Credentials | undefined>;
}

/** Long work under way, such as a download or a flash. */
export interface Task {
  /** Reports progress from 0 to 100, or NaN when that is not known. */
  update(percent: number, description?: string): void;
}
