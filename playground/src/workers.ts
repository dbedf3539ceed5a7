// Asks the site's Web Workers. Ending one is how work is stopped, and how a deadline is kept.

import type { Reply, Request, Watch } from "./api";
import { OUT_OF_TIME, Unknown } from "./failure";
import type { Order, Result } from "./worker";

/** Twice the command's, since Z3 is slower here. */
const DEFAULT_SECONDS = 20;
/** How long the first try, without Z3, may take. */
const FIRST_SECONDS = 0.7;
/** A picture beside the answer must not hold up the editor. */
const PICTURE_SECONDS = 3;
const NO_Z3 = "Z3 could not be started in this browser, so less can be proved here.";

/** One worker, which does one thing at a time and is replaced when it has been ended. */
class Lane {
  private worker: Worker | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  do(order: Order, signal: AbortSignal | undefined): Promise<Reply> {
    const done = this.queue.then(() => this.start(order, signal));
    this.queue = done.catch(() => undefined);
    return done;
  }

  private start(order: Order, signal: AbortSignal | undefined): Promise<Reply> {
    signal?.throwIfAborted();
    const worker = (this.worker ??= new Worker("worker.js"));
    let timer: ReturnType<typeof setTimeout> | undefined;
    const listening = new AbortController();
    return new Promise<Reply>((resolve, reject) => {
      const fail = (error: Error): void => {
        worker.terminate();
        this.worker = undefined;
        reject(error);
      };
      const stop = (): void => {
        fail(signal?.reason as Error);
      };
      signal?.addEventListener("abort", stop, { signal: listening.signal });
      worker.onerror = (event) => {
        event.preventDefault();
        fail(new Error("simeq could not be started in this browser."));
      };
      worker.onmessage = ({ data }: MessageEvent<Result>) => {
        if (data.kind === "reply") resolve(data.reply);
        else if (data.kind === "exhausted") fail(new Unknown("the stack or the memory ran out"));
        else if (data.kind === "failed") fail(new Error(data.message));
        // Downloads take as long as they take, so the clock starts only now.
        else timer = setTimeout(fail, 1100 * data.seconds + 2000, new Unknown(OUT_OF_TIME));
      };
      worker.postMessage(order);
    }).finally(() => {
      clearTimeout(timer);
      listening.abort();
    });
  }
}

/** Long work has a worker of its own, so that errors are still marked meanwhile. */
const [editing, working] = [new Lane(), new Lane()];

export async function askWorkers(request: Request, watch: Watch): Promise<Reply> {
  const seconds = Math.min(request.timeout ?? DEFAULT_SECONDS, 600);
  const within = (lane: Lane, timeout: number, withZ3: boolean): Promise<Reply> =>
    lane.do({ kind: "ask", request: { ...request, timeout }, withZ3 }, watch.signal);
  switch (request.action) {
    case "lint":
    case "debug":
      return within(editing, seconds, false);
    case "graph":
    case "plot":
      return within(editing, PICTURE_SECONDS, false);
    case "run":
    case "test":
      return within(working, seconds, false);
    default:
  }
  /** A limit that is reached leaves an earlier answer standing. */
  const orElse = (earlier: Reply) => (error: unknown) => {
    if (!(error instanceof Unknown)) throw error;
    return earlier.error === undefined
      ? { ...earlier, remark: `A longer search was ended, as ${error.message}.` }
      : { error: error.message, settled: false };
  };
  const first = await within(working, Math.min(seconds, FIRST_SECONDS), false).catch(
    orElse({ error: "" }),
  );
  if (first.settled !== false) return first;
  const shown = first.error === undefined ? first : null;
  watch.meanwhile?.(shown, "Loading Z3…");
  const hasZ3 = await working.do({ kind: "load" }, watch.signal).then(
    () => true,
    () => false,
  );
  watch.meanwhile?.(shown, hasZ3 ? "Asking Z3…" : "Working…");
  const better = await within(working, seconds, hasZ3).catch(orElse(first));
  return hasZ3 || better.settled !== false ? better : { ...better, remark: NO_Z3 };
}
