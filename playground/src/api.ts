// What the page may ask, of `simeq serve` or of the site's workers. The other half is
// src/api/playground/.

import { Unknown } from "./failure";
import { askServer } from "./server";
import { askWorkers } from "./workers";

export type Side = "left" | "right";

/** A program's text, and the name that messages call it by. */
export interface Source {
  name: string;
  text: string;
}

export interface Example {
  path: string;
  text: string;
}

export interface Problem {
  severity: "error" | "warning" | "info";
  from: number;
  to: number;
  message: string;
}

export interface Ending {
  outcome: "halted" | "undefined" | "unknown";
  /** The value, `undefined` or `unknown`. */
  result: string;
  detail: string;
}

/** Where the debugger should stop. */
export type Goal =
  | { kind: "step"; step: number }
  | { kind: "after" | "before"; step: number; breakpoints: number[] };

export interface Snapshot {
  step: number;
  line: number | null;
  node: string;
  variables: [name: string, value: string][];
  ending: Ending | null;
  /** For a derivation: the last members of its unfolding, and the calls made between them. */
  chain?: { text: string; inner: boolean }[];
}

export interface Report {
  verdict: "equivalent" | "agree" | "different" | "unknown";
  arity: number;
  counterexample: { inputs: string[] } | null;
}

export interface PlotPoint extends Record<Side, string> {
  input: string;
  /** Whether the settings leave this input out of the comparison. */
  left_out: boolean;
}

export type Pair = Record<Side, Source>;

/** Each key means what the flag of its name does. */
export type Settings = Record<string, unknown>;

/** Something to show beside a line. */
export interface Note {
  side: Side;
  line: number;
  text: string;
}

export interface Exercise {
  name: string;
  task: string;
  formula: string | null;
  reference: Source | null;
  feedback: string;
}

export interface Hinted {
  notes?: Note[];
  /** Whether a change was found that makes the program right, if one was looked for. */
  has_repair?: boolean;
  fix?: { program: string; text: string } | null;
}

export interface Checked extends Hinted {
  report: Report;
  text: string;
  proof?: string;
  hint?: string;
}

export interface Marked extends Hinted {
  verdict: string;
  text: string;
  inputs: string[] | null;
}

export interface TestResult {
  line: number;
  passes: boolean | null;
  text: string;
}

interface Actions {
  lint: [{ program: Source }, { language: string | null; problems: Problem[] }];
  run: [{ program: Source; inputs: string[] }, Ending];
  test: [{ program: Source }, { tests: TestResult[] }];
  explain: [{ program: Source }, { text: string }];
  translate: [{ program: Source; to: string; style: string }, { text: string }];
  graph: [{ program: Source }, { svg: string }];
  debug: [{ program: Source; inputs: string[]; goal: Goal }, Snapshot];
  check: [Pair & { proof: boolean }, Checked];
  hint: [Pair, Checked];
  mark: [{ exercise: Exercise; program: Source; hint: boolean }, Marked];
  plot: [Pair & { inputs: string[]; axis: number }, { points: PlotPoint[] }];
}

/** What goes with every request. */
export interface Terms {
  settings: Settings;
  /** In seconds. */
  timeout: number | null;
}

export interface Request extends Terms {
  action: keyof Actions;
}

/** What any answer may have. */
export interface Reply {
  error?: string;
  /** False if more time, or Z3, might give a better one. */
  settled?: boolean;
  /** Why it may say less than it could. */
  remark?: string;
}

/** How whoever asks takes part while the work goes on. */
export interface Watch<Answer = Reply> {
  signal?: AbortSignal;
  /** Gets a first answer, while a better one is looked for. */
  meanwhile?: (answer: Answer | null, doing: string) => void;
}

/** Whether the page is the static site, and so has no server behind it. */
export const IS_SITE = document.documentElement.dataset.engine === "wasm";

/** Rejects with a message for the user if there is no answer. */
export async function ask<Action extends keyof Actions>(
  action: Action,
  fields: Actions[Action][0] & Terms,
  watch: Watch<Actions[Action][1]> = {},
): Promise<Actions[Action][1] & Reply> {
  const reply = await (IS_SITE ? askWorkers : askServer)({ action, ...fields }, watch as Watch);
  if (reply.error === undefined) return reply as Actions[Action][1] & Reply;
  const reason = reply.error.replace(/^unknown: /, "");
  throw reason !== reply.error || reply.settled === false ? new Unknown(reason) : new Error(reason);
}

export async function fetchExamples(): Promise<Example[]> {
  const response = await fetch("examples.json");
  return (await response.json()) as Example[];
}
