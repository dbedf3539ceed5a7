// A place on the page that shows the answer to the latest request.

import type { Reply, Watch } from "./api";
import { html, messageOf } from "./dom";
import { Unknown } from "./failure";

const TONES: Record<string, string> = {
  equivalent: "good",
  agree: "doubt",
  different: "bad",
  undefined: "bad",
  error: "bad",
  unknown: "doubt",
};

/** The requests that are under way. It fires `change` when there come to be some, or none. */
export const work = new (class extends EventTarget {
  readonly pending = new Set<AbortController>();

  set(request: AbortController, isPending: boolean): void {
    if (isPending) this.pending.add(request);
    else this.pending.delete(request);
    this.dispatchEvent(new Event("change"));
  }

  stop(): void {
    for (const request of this.pending) request.abort();
  }
})();

export class Output {
  private latest: AbortController | undefined;

  constructor(private readonly element: HTMLElement) {}

  /** Shows the answer or the error, unless a later request or a `clear` has come meanwhile. */
  async show<Answer>(
    request: (watch: Watch<Answer>) => Promise<Answer & Reply>,
    render: (answer: Answer) => Node[],
  ): Promise<void> {
    this.clear();
    const own = (this.latest = new AbortController());
    let first: Answer | null = null;
    const soFar = (): Node[] => (first ? render(first) : []);
    const meanwhile = (answer: Answer | null, doing: string): void => {
      first = answer;
      if (own === this.latest) this.fill([...soFar(), remark(doing)], true);
    };
    meanwhile(null, "Working…");
    work.set(own, true);
    try {
      const answer = await request({ signal: own.signal, meanwhile });
      const remarks = answer.remark ? [remark(answer.remark)] : [];
      if (own === this.latest) this.fill([...render(answer), ...remarks]);
    } catch (error) {
      if (own !== this.latest) return;
      if (own.signal.aborted) this.fill([...soFar(), remark("Stopped.")]);
      else this.fail(error);
    } finally {
      work.set(own, false);
    }
  }

  fail(error: unknown): void {
    const isUnknown = error instanceof Unknown;
    const reason = block(messageOf(error), isUnknown ? "" : "bad");
    this.fill(isUnknown ? [headline("unknown"), reason] : [reason]);
  }

  /** Also ends the work on an answer that is no longer wanted. */
  clear(): void {
    const old = this.latest;
    this.latest = undefined;
    old?.abort();
    this.fill([]);
  }

  private fill(content: Node[], busy = false): void {
    this.element.ariaBusy = String(busy);
    this.element.replaceChildren(...content);
  }
}

/** A value or a verdict, in its colour. */
export function headline(word: string, tone = TONES[word] ?? ""): HTMLElement {
  return scrollable(html("div", `headline ${tone}`, word));
}

export function block(text: string, className = ""): HTMLElement {
  return scrollable(html("pre", className, text.trimEnd()));
}

export function remark(text: string): HTMLElement {
  return html("p", "remark", text);
}

/** The keyboard can reach it, and so scroll it. */
function scrollable(element: HTMLElement): HTMLElement {
  element.tabIndex = 0;
  return element;
}
