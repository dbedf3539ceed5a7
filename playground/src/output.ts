// A place on the page that shows the answer to the latest request.

import { html, messageOf } from "./dom";

const TONES: Record<string, string> = {
  equivalent: "good",
  agree: "good",
  different: "bad",
  undefined: "bad",
  unknown: "doubt",
};

export class Output {
  private latest = 0;

  constructor(private readonly element: HTMLElement) {}

  /** Shows the answer or the error, unless a later request or a `clear` has come meanwhile. */
  async show<Answer>(request: Promise<Answer>, render: (answer: Answer) => Node[]): Promise<void> {
    const ticket = ++this.latest;
    this.fill([html("span", "", "Working…")], true);
    try {
      const answer = await request;
      if (ticket === this.latest) this.fill(render(answer));
    } catch (error) {
      if (ticket === this.latest) this.fill([block(messageOf(error), "bad")]);
    }
  }

  clear(): void {
    this.latest++;
    this.fill([]);
  }

  private fill(content: Node[], busy = false): void {
    this.element.ariaBusy = String(busy);
    this.element.replaceChildren(...content);
  }
}

/** A value or a verdict, in its colour. */
export function headline(word: string): HTMLElement {
  return html("div", `headline ${TONES[word] ?? ""}`, word);
}

export function block(text: string, className = ""): HTMLElement {
  return html("pre", className, text.trimEnd());
}
