import { useEffect, useRef, useState } from "preact/hooks";
import { type Failure, failureOf, read } from "../model/api.js";
import type { Drafts } from "../model/arguments.js";
import { type Pace, watch } from "../model/readings.js";
import { repeat, type Repetition } from "../model/repeat.js";

export function useWatch(handles: readonly string[], pace: Pace = "polled"): void {
  useEffect(() => watch(handles, pace), [JSON.stringify(handles), pace]);
}

/** A route's latest reply, for as long as the component is shown, and a way to ask again soon. */
export function usePolled<Body>(path: string, pauseMs: number): [Body | undefined, () => void] {
  const [body, setBody] = useState<Body>();
  const rounds = useRef<Repetition>(undefined);
  useEffect(() => {
    rounds.current = repeat(async () => setBody(await read<Body>(path)), pauseMs);
    return rounds.current.stop;
  }, [path, pauseMs]);
  return [body, () => rounds.current?.runSoon()];
}

export interface Action<Result> {
  readonly isBusy: boolean;
  readonly result?: Result;
  readonly failure?: Failure;
  /** Does nothing while the last one is under way. */
  readonly run: (work: () => Promise<Result>) => void;
}

/** Something that the user asks for, and what came of it. */
export function useAction<Result>(): Action<Result> {
  const [outcome, setOutcome] = useState<Omit<Action<Result>, "run">>({ isBusy: false });
  const isBusy = useRef(false);
  async function perform(work: () => Promise<Result>): Promise<void> {
    isBusy.current = true;
    setOutcome({ isBusy: true });
    try {
      setOutcome({ isBusy: false, result: await work() });
    } catch (error) {
      setOutcome({ isBusy: false, failure: failureOf(error) });
    } finally {
      isBusy.current = false;
    }
  }
  return { ...outcome, run: (work) => void (isBusy.current || perform(work)) };
}

export interface Editing {
  readonly drafts: Drafts;
  readonly edit: (name: string, text: string) => void;
  /** Empties the fields that still hold these texts; by default all. */
  readonly clear: (sent?: Drafts) => void;
}

export function useDrafts(): Editing {
  const [drafts, setDrafts] = useState<Drafts>(new Map());
  return {
    drafts,
    edit: (name, text) =>
      setDrafts((old) => new Map([...new Map(old).set(name, text)].filter(([, kept]) => kept))),
    clear: (sent = drafts) =>
      setDrafts((old) => new Map([...old].filter(([name, text]) => sent.get(name) !== text))),
  };
}

/** The wall clock, to the second. */
export function useNow(): number {
  const [now, setNow] = useState(Date.now());
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return now;
}

export function onSubmit(act: () => void): (event: Event) => void {
  return (event) => {
    event.preventDefault();
    act();
  };
}
