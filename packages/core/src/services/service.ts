/** Something that runs on top of a machine for as long as it does, such as a tree or a recording. */
export interface Service {
  /** Called first when the runtime stops, before the safe state: make no more calls. */
  halt?(): void;
  /** Called last, when the providers are gone and every event has been sent. */
  close?(): Promise<void> | void;
}
