// Starts Z3's own WebAssembly on the worker's one thread.
//
// Threads would need headers that a plain host does not send. Z3 wants one only for its timer, so the
// clock is read here instead, whenever Z3 passes through JavaScript.

import { fetchModule } from "./download";

type Callable = (...values: (number | undefined)[]) => number;
type Exports = Record<string, Callable> & { __indirect_function_table: WebAssembly.Table };

/** What Emscripten's script, which comes with the module, gives. */
interface Runtime {
  HEAPU8: Uint8Array;
  HEAPU32: Uint32Array;
  UTF8ToString: (at: number) => string;
}

export interface Z3Module extends Runtime {
  /** Calls an exported function. */
  call: (name: string, ...values: number[]) => number;
}

declare function importScripts(name: string): void;
declare function initZ3(overrides: object): Promise<Runtime>;

const CALLS_BETWEEN_TICKS = 4096;

/** `tick` is called often while Z3 works. */
export async function startZ3(tick: () => void): Promise<Z3Module> {
  const module = await fetchModule("z3.wasm.gz");
  importScripts("z3.js");
  // Each exception of C++ is an Error, whose stack nobody reads.
  Object.assign(Error, { stackTraceLimit: 0 });
  let exports!: Exports;
  const runtime = await new Promise<Runtime>((resolve, reject) => {
    const instantiateWasm = (
      imports: WebAssembly.Imports,
      receive: (instance: WebAssembly.Instance, module: WebAssembly.Module) => void,
    ): object => {
      const connect = replaceInvokers(imports.env ?? {}, tick);
      const started = WebAssembly.instantiate(module, imports).then((instance) => {
        exports = instance.exports as Exports;
        connect(exports);
        receive(instance, module);
      });
      started.catch(reject);
      return {};
    };
    const quiet = (): undefined => undefined;
    initZ3({ instantiateWasm, print: quiet, printErr: quiet }).then(resolve, reject);
  });
  const { HEAPU8, HEAPU32, UTF8ToString } = runtime;
  const call = (name: string, ...values: number[]): number => exported(exports, name)(...values);
  return { HEAPU8, HEAPU32, UTF8ToString, call };
}

function exported(exports: Exports, name: string): Callable {
  const found = exports[name];
  if (!found) throw new Error(`Z3 has no ${name}`);
  return found;
}

/**
 * C++ calls through an `invoke_` import wherever an exception may pass. These do what Emscripten's
 * do, without its checks for debugging, which take most of the time. They work once they are given
 * the module's exports.
 */
function replaceInvokers(
  imports: WebAssembly.ModuleImports,
  tick: () => void,
): (exports: Exports) => void {
  let [table, calls] = [[] as Callable[], 0];
  let stackPointer: Callable, restoreStack: Callable, setThrew: Callable;
  const invoke: Callable = (index = 0, a, b, c, d, e, f) => {
    if (++calls === CALLS_BETWEEN_TICKS) {
      calls = 0;
      tick();
    }
    const stack = stackPointer();
    try {
      return (table[index] as Callable)(a, b, c, d, e, f);
    } catch (thrown) {
      restoreStack(stack);
      if (!(thrown instanceof Error && "excPtr" in thrown)) throw thrown;
      setThrew(1, 0);
      return 0;
    }
  };
  // The letters are the types of the result and of up to six arguments, none of 64 bits.
  for (const name of Object.keys(imports).filter((it) => /^invoke_[vifd]{1,7}$/.test(it))) {
    imports[name] = invoke;
  }
  return (exports) => {
    const functions = exports.__indirect_function_table;
    table = Array.from({ length: functions.length }, (_, it) => functions.get(it) as Callable);
    stackPointer = exported(exports, "emscripten_stack_get_current");
    restoreStack = exported(exports, "_emscripten_stack_restore");
    setThrew = exported(exports, "setThrew");
  };
}
