// The site's Web Worker: simeq's WebAssembly, and Z3's once it is asked for.

import type { Reply, Request } from "./api";
import { Engine } from "./engine";
import { Z3 } from "./z3";

export type Order =
  { kind: "load" } | { kind: "ask"; request: Request & { timeout: number }; withZ3: boolean };

export type Result =
  | { kind: "started"; seconds: number }
  | { kind: "reply"; reply: Reply }
  | { kind: "exhausted" }
  | { kind: "failed"; message: string };

let engine: Engine | undefined;
let z3: Z3 | undefined;

async function carryOut(order: Order): Promise<Result> {
  if (order.kind === "load") {
    z3 ??= await Z3.load();
    return { kind: "reply", reply: {} };
  }
  engine ??= await Engine.load();
  post({ kind: "started", seconds: order.request.timeout });
  try {
    return { kind: "reply", reply: engine.answer(order.request, order.withZ3 ? z3 : undefined) };
  } catch {
    // A trap leaves the module in no state to go on, so the page ends this worker.
    return { kind: "exhausted" };
  }
}

function post(result: Result): void {
  postMessage(result);
}

onmessage = ({ data }: MessageEvent<Order>) => {
  carryOut(data).then(post, (error: unknown) => {
    post({ kind: "failed", message: `simeq could not be loaded: ${String(error)}` });
  });
};
