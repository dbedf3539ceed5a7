// Puts simeq's questions to Z3, in the way that src/smt/worker.rs does.

import { startZ3 } from "./z3-module";
import type { Z3Module } from "./z3-module";

type Wanted =
  | { kind: "values"; names: string[] }
  | { kind: "relations"; relations: [name: string, arity: number][] }
  | { kind: "core"; multiplies: boolean; effort: number; seed: number };

export interface Question {
  /** SMT-LIB declarations and assertions. */
  script: string;
  wanted: Wanted;
  seconds: number;
}

/** Null if Z3 does not know. */
type Answer = { sat: string[] } | { core: number[] } | "unsat" | null;

const TACTICS = ["simplify", "propagate-values", "solve-eqs", "simplify", "smt"];
const GLOBAL_SETTINGS = {
  memory_max_size: "1024",
  memory_high_watermark_mb: "512",
  warning: "false",
  ctrl_c: "false",
  "fp.spacer.global": "true",
};
/** A context keeps every term that it has made, so it is replaced after this many questions. */
const QUESTIONS_PER_CONTEXT = 200;
const [UNSAT, SAT] = [-1, 1];

export class Z3 {
  version: number[] = [];
  private module!: Z3Module;
  private context = 0;
  private asked = 0;
  /** When the search that is under way has to end. */
  private until = Infinity;
  private cleanups: (() => void)[] = [];

  static async load(): Promise<Z3> {
    const z3 = new Z3();
    const module = await startZ3(() => {
      z3.tick();
    });
    z3.module = module;
    const version = /(\d+)\.(\d+)\.(\d+)/.exec(
      module.UTF8ToString(module.call("Z3_get_full_version")),
    );
    z3.version = version?.slice(1).map(Number) ?? [];
    for (const [name, value] of Object.entries(GLOBAL_SETTINGS)) {
      module.call("Z3_global_param_set", z3.text(name), z3.text(value));
    }
    return z3;
  }

  solve(question: Question): Answer {
    if (this.asked >= QUESTIONS_PER_CONTEXT) {
      this.api("del_context");
      [this.context, this.asked] = [0, 0];
    }
    if (!this.context) {
      this.context = this.module.call("Z3_mk_context", 0);
      this.module.call("set_noop_error_handler", this.context);
    }
    this.asked++;
    const answer = this.answer(question);
    for (const cleanup of this.cleanups.splice(0).reverse()) cleanup();
    return answer;
  }

  private tick(): void {
    if (performance.now() < this.until) return;
    this.until = Infinity;
    this.asked = QUESTIONS_PER_CONTEXT;
    this.api("interrupt");
  }

  private answer({ script, wanted, seconds }: Question): Answer {
    const until = performance.now() + 1000 * seconds;
    const solver =
      wanted.kind === "relations"
        ? this.kept("solver", this.api("mk_solver_for_logic", this.symbol("HORN")))
        : this.generalSolver();
    const parsed = this.api("parse_smtlib2_string", this.text(script), 0, 0, 0, 0, 0, 0);
    if (this.api("get_error_code")) return null;
    const assertions = this.members(parsed);
    if (wanted.kind === "core") this.limit(solver, wanted, script.length);
    else for (const assertion of assertions) this.api("solver_assert", solver, assertion);
    const assumed = wanted.kind === "core" ? assertions : [];

    this.until = until;
    const found = this.api("solver_check_assumptions", solver, assumed.length, this.list(assumed));
    const wasInterrupted = this.until === Infinity;
    this.until = Infinity;
    if (wasInterrupted || this.api("get_error_code")) return null;
    if (found === SAT) return { sat: this.model(solver, wanted) };
    if (found !== UNSAT) return null;
    if (wanted.kind !== "core") return "unsat";
    const core = this.members(this.api("solver_get_unsat_core", solver));
    return { core: core.map((it) => assertions.indexOf(it)).filter((it) => it >= 0) };
  }

  private generalSolver(): number {
    const tactics = TACTICS.map((it) => this.kept("tactic", this.api("mk_tactic", this.text(it))));
    const chain = tactics.reduce((a, b) => this.kept("tactic", this.api("tactic_and_then", a, b)));
    return this.kept("solver", this.api("mk_solver_from_tactic", chain));
  }

  /** Taking the script in counts as work too. */
  private limit(solver: number, attempt: Wanted & { kind: "core" }, reading: number): void {
    const params = this.kept("params", this.api("mk_params"));
    const numbers = {
      rlimit: Math.min(attempt.effort + reading, 2 ** 32 - 1),
      random_seed: attempt.seed,
      ...(attempt.multiplies ? {} : { "arith.solver": 2 }),
    };
    this.api("params_set_bool", params, this.symbol("unsat_core"), 1);
    for (const [name, value] of Object.entries(numbers)) {
      this.api("params_set_uint", params, this.symbol(name), value);
    }
    this.api("solver_set_params", solver, params);
  }

  /** What was wanted of the model, as SMT-LIB. */
  private model(solver: number, wanted: Wanted): string[] {
    if (wanted.kind === "core") return [];
    const model = this.kept("model", this.api("solver_get_model", solver));
    const [int, bool, result] = [this.api("mk_int_sort"), this.api("mk_bool_sort"), this.list([0])];
    const constant = (name: string): number => this.api("mk_const", this.symbol(name), int);
    const value = (term: number, completes: number): string => {
      if (!this.api("model_eval", model, term, completes, result)) return "";
      const found = this.module.HEAPU32[result >>> 2] ?? 0;
      return this.module.UTF8ToString(this.api("ast_to_string", found));
    };
    if (wanted.kind === "values") return wanted.names.map((name) => value(constant(name), 1));
    return wanted.relations.map(([name, arity]) => {
      const places = Array.from({ length: arity }, (_, it) => constant(`a${String(it)}`));
      const sorts = this.list(places.map(() => int));
      const relation = this.api("mk_func_decl", this.symbol(name), arity, sorts, bool);
      return value(this.api("mk_app", relation, arity, this.list(places)), 0);
    });
  }

  private api(name: string, ...values: number[]): number {
    return this.module.call(`Z3_${name}`, this.context, ...values);
  }

  /** Holds an object of Z3's until the question is answered. */
  private kept(kind: string, handle: number): number {
    this.api(`${kind}_inc_ref`, handle);
    this.cleanups.push(() => this.api(`${kind}_dec_ref`, handle));
    return handle;
  }

  private members(vector: number): number[] {
    const length = this.api("ast_vector_size", this.kept("ast_vector", vector));
    return Array.from({ length }, (_, place) => this.api("ast_vector_get", vector, place));
  }

  private symbol(name: string): number {
    return this.api("mk_string_symbol", this.text(name));
  }

  private text(text: string): number {
    return this.stored(new TextEncoder().encode(`${text}\0`));
  }

  private list(handles: number[]): number {
    return this.stored(new Uint8Array(new Uint32Array(handles).buffer));
  }

  private stored(bytes: Uint8Array): number {
    const at = this.module.call("malloc", bytes.length + 1);
    this.module.HEAPU8.set(bytes, at);
    this.cleanups.push(() => this.module.call("free", at));
    return at;
  }
}
