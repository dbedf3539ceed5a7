// The requests that `simeq serve` answers. Their other half is src/cli/serve/request.rs.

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
}

export interface Report {
  verdict: "equivalent" | "agree" | "different" | "unknown";
  arity: number;
  counterexample: { inputs: string[] } | null;
}

export interface PlotPoint extends Record<Side, string> {
  input: string;
}

export type Pair = Record<Side, Source>;

/** Which inputs a check is about. */
export interface Scope {
  bound: string | null;
  arity: number | null;
}

interface Actions {
  lint: [{ program: Source }, { language: string | null; problems: Problem[] }];
  run: [{ program: Source; inputs: string[] }, Ending];
  explain: [{ program: Source }, { text: string }];
  translate: [{ program: Source; to: string; style: string }, { text: string }];
  graph: [{ program: Source }, { svg: string }];
  debug: [{ program: Source; inputs: string[]; goal: Goal }, Snapshot];
  check: [Pair & Scope, { report: Report; text: string }];
  plot: [Pair & { inputs: string[]; axis: number }, { points: PlotPoint[] }];
}

/** Rejects with a message for the user if there is no answer. */
export async function ask<Action extends keyof Actions>(
  action: Action,
  fields: Actions[Action][0],
): Promise<Actions[Action][1]> {
  const answer = await fetchJson<Actions[Action][1] | { error: string }>("api", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ action, ...fields }),
  });
  if ("error" in answer) throw new Error(answer.error);
  return answer;
}

export function fetchExamples(): Promise<Example[]> {
  return fetchJson("examples.json");
}

async function fetchJson<Answer>(path: string, options?: RequestInit): Promise<Answer> {
  const response = await fetch(path, options).catch(() => {
    throw new Error("simeq does not answer. Is `simeq serve` still running?");
  });
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()) as Answer;
}
