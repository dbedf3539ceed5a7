// simeq's own WebAssembly. Its half is src/wasm.rs, with src/smt/host.rs.

import type { Reply, Request } from "./api";
import { fetchModule } from "./download";
import type { Question, Z3 } from "./z3";

interface Exports {
  memory: WebAssembly.Memory;
  simeq_buffer: (length: number) => number;
  simeq_answer: () => number;
}

export class Engine {
  private exports!: Exports;
  private solver: Z3 | undefined;
  private solversReply: Uint8Array = new Uint8Array();

  static async load(): Promise<Engine> {
    const [engine, module] = [new Engine(), await fetchModule("simeq.wasm")];
    const imports: WebAssembly.Imports = {};
    // A dependency brings imports of wasm-bindgen's, for a clock that is never read.
    for (const { module: from, name } of WebAssembly.Module.imports(module)) {
      (imports[from] ??= {})[name] = () => {
        throw new Error(`${name} is not provided`);
      };
    }
    const instance = await WebAssembly.instantiate(module, { ...imports, simeq: engine.host() });
    engine.exports = instance.exports as unknown as Exports;
    return engine;
  }

  answer(request: Request, solver: Z3 | undefined): Reply {
    this.solver = solver;
    const { simeq_buffer: buffer, simeq_answer: answer } = this.exports;
    const bytes = encode(request);
    this.bytes(buffer(bytes.length), bytes.length).set(bytes);
    const length = answer();
    return decode(this.bytes(buffer(length), length)) as Reply;
  }

  private host(): WebAssembly.ModuleImports {
    return {
      milliseconds: () => performance.now(),
      solver_version: (place: number) => this.solver?.version[place] ?? 0,
      solve: (at: number, length: number) => {
        const question = decode(this.bytes(at, length)) as Question;
        this.solversReply = encode(this.solver?.solve(question) ?? null);
        return this.solversReply.length;
      },
      take_reply: (at: number) => {
        this.bytes(at, this.solversReply.length).set(this.solversReply);
      },
    };
  }

  /** A view that is good until the memory next grows. */
  private bytes(at: number, length: number): Uint8Array {
    return new Uint8Array(this.exports.memory.buffer, at, length);
  }
}

function encode(value: unknown): Uint8Array {
  // Half of a surrogate pair is no text that Rust would take.
  const whole = (_: string, part: unknown): unknown =>
    typeof part === "string" ? part.replace(/\p{Surrogate}/gu, "\uFFFD") : part;
  return new TextEncoder().encode(JSON.stringify(value, whole));
}

function decode(bytes: Uint8Array): unknown {
  return JSON.parse(new TextDecoder().decode(bytes));
}
