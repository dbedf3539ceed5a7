// Steps through a run in both directions. Each move replays the run from its start.

import type { EditorView } from "@codemirror/view";

import { ask } from "./api";
import type { Goal, Snapshot, Source, Terms } from "./api";
import { find, html, messageOf, row } from "./dom";
import { breakpointLines, markCurrentLine } from "./marks";

const KEYS: Record<string, string> = {
  Home: "start",
  PageUp: "rewind",
  ArrowLeft: "back",
  ArrowRight: "forward",
  PageDown: "continue",
};

interface Session {
  program: Source;
  inputs: string[];
  terms: Terms;
  snapshot?: Snapshot;
  /** Each move starts where the one before it ends, however fast the keys come. */
  moves: Promise<void>;
}

export class Debugger {
  private session: Session | undefined;

  constructor(
    private readonly panel: HTMLElement,
    private readonly editor: EditorView,
  ) {
    for (const button of panel.querySelectorAll<HTMLElement>("[data-move]")) {
      button.addEventListener("click", () => {
        this.move(button.dataset.move);
      });
    }
    this.part(".close").addEventListener("click", () => {
      this.close();
      editor.focus();
    });
    this.part(".bar").addEventListener("keydown", (event) => {
      if (!(event.key in KEYS) || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      this.move(KEYS[event.key]);
    });
  }

  open(program: Source, inputs: string[], terms: Terms): void {
    const session: Session = { program, inputs, terms, moves: Promise.resolve() };
    this.session = session;
    for (const part of [".position", ".variables", ".graph", ".chain"]) {
      this.part(part).replaceChildren();
    }
    this.panel.hidden = false;
    this.part("[data-move=forward]").focus();
    this.move("start");
  }

  close(): void {
    if (!this.session) return;
    this.session = undefined;
    this.panel.hidden = true;
    // This may be called while the editor is in the middle of an update.
    queueMicrotask(() => {
      markCurrentLine(this.editor, null);
    });
  }

  private move(name: string | undefined): void {
    const session = this.session;
    if (!session) return;
    session.moves = session.moves.then(async () => {
      if (session !== this.session) return;
      const { program, inputs, terms, snapshot: before } = session;
      try {
        const goal = this.goal(name, before?.step ?? 0);
        session.snapshot = await ask("debug", { ...terms, program, inputs, goal });
        if (session !== this.session) return;
        this.show(session.snapshot, inputs, before);
        if (!before && !session.snapshot.chain) void this.drawGraph(session);
      } catch (error) {
        if (session === this.session) this.part(".position").textContent = messageOf(error);
      }
    });
  }

  private goal(move: string | undefined, step: number): Goal {
    const breakpoints = breakpointLines(this.editor.state);
    switch (move) {
      case "rewind":
        return { kind: "before", step, breakpoints };
      case "back":
        return { kind: "step", step: Math.max(0, step - 1) };
      case "forward":
        return { kind: "step", step: step + 1 };
      case "continue":
        return { kind: "after", step, breakpoints };
      default:
        return { kind: "step", step: 0 };
    }
  }

  private show(snapshot: Snapshot, inputs: string[], before: Snapshot | undefined): void {
    const old = new Map((before ?? snapshot).variables);
    const rows = snapshot.variables.map(([name, value]) =>
      row(old.get(name) === value ? "" : "changed", name, value),
    );
    this.part(".variables").replaceChildren(...rows);
    this.part(".position").textContent = `On (${inputs.join(", ")}), ${describe(snapshot)}`;
    markCurrentLine(this.editor, snapshot.line);
    this.markNode();
    this.showChain(snapshot);
  }

  /** A derivation has its equalities in the place of a graph. */
  private showChain({ chain, step }: Snapshot): void {
    const list = this.part(".chain");
    [list.hidden, this.part(".graph").hidden] = [!chain, Boolean(chain)];
    const members = (chain ?? []).map(({ text, inner }, place, all) => {
      const isFirst = place === 0 && all.length > step;
      return html("li", inner ? "inner" : "", inner || isFirst ? text : `= ${text}`);
    });
    list.replaceChildren(...members);
    list.scrollTop = list.scrollHeight;
  }

  private async drawGraph(session: Session): Promise<void> {
    let picture: Node | string;
    try {
      const { svg } = await ask("graph", { ...session.terms, program: session.program });
      picture = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
    } catch (error) {
      picture = messageOf(error);
    }
    if (session !== this.session) return;
    this.part(".graph").replaceChildren(picture);
    this.markNode();
  }

  private markNode(): void {
    const graph = this.part(".graph");
    graph.querySelector(".current")?.classList.remove("current");
    const node = graph.querySelector(`[data-node="${this.session?.snapshot?.node ?? ""}"]`);
    if (!node) return;
    node.classList.add("current");
    const [box, frame] = [node.getBoundingClientRect(), graph.getBoundingClientRect()];
    if (box.top < frame.top || box.bottom > frame.bottom) {
      graph.scrollTop += box.top - frame.top - frame.height / 2;
    }
  }

  private part(selector: string): HTMLElement {
    return find(this.panel, selector, HTMLElement);
  }
}

function describe({ step, line, ending, chain }: Snapshot): string {
  const steps = `after ${String(step)} ${step === 1 ? "step" : "steps"}`;
  if (ending?.outcome === "halted") return `${steps}: halted with ${ending.result}`;
  if (ending) return `${steps}: ${ending.result}, as ${ending.detail}`;
  return line === null ? steps : `${steps}: line ${String(line)} ${chain ? "applies" : "is next"}`;
}
