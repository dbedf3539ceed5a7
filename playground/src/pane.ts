// One of the two programs: its editor, its buttons and their results.

import type { EditorView } from "@codemirror/view";

import { ask } from "./api";
import type { Example, Problem, Source } from "./api";
import { Debugger } from "./debugger";
import { button, find, html } from "./dom";
import { createEditor, replaceText } from "./editor";
import { block, headline, Output } from "./output";

/** What a pane needs from the rest of the page. */
export interface Surroundings {
  inputs: () => string[];
  other: () => Pane;
  changed: (pane: Pane) => void;
}

export class Pane {
  private readonly editor: EditorView;
  private readonly output: Output;
  private readonly debugger: Debugger;

  constructor(
    private readonly element: HTMLElement,
    readonly name: string,
    private readonly page: Surroundings,
  ) {
    element.append(find(document, "#pane", HTMLTemplateElement).content.cloneNode(true));
    this.part("h2").textContent = name;
    this.output = new Output(this.part(".output"));
    this.editor = createEditor(this.part(".editor"), `Text of program ${name}`, {
      lint: this.lint,
      changed: this.changed,
      run: this.run,
    });
    this.debugger = new Debugger(this.part(".debugger"), this.editor);
    this.part(".run").addEventListener("click", this.run);
    this.part(".debug").addEventListener("click", this.debug);
    this.part(".explain").addEventListener("click", this.explain);
    this.part(".translate").addEventListener("click", this.translate);
  }

  get source(): Source {
    return { name: this.name, text: this.editor.state.doc.toString() };
  }

  load(text: string): void {
    replaceText(this.editor, text);
  }

  offer(examples: Example[]): void {
    const menu = this.menu(".examples");
    let group: HTMLOptGroupElement | undefined;
    for (const { path } of examples) {
      const [, folder = "", file = ""] = path.split("/");
      if (group?.label !== folder) {
        group = menu.appendChild(html("optgroup", ""));
        group.label = folder;
      }
      group.append(new Option(file, path));
    }
    menu.addEventListener("change", () => {
      const chosen = examples.find(({ path }) => path === menu.value);
      if (!chosen) return;
      this.load(chosen.text);
      menu.value = chosen.path;
    });
  }

  readonly debug = (): void => {
    this.output.clear();
    this.debugger.open(this.source, this.page.inputs());
  };

  private readonly run = (): void => {
    const request = ask("run", { program: this.source, inputs: this.page.inputs() });
    void this.output.show(request, ({ result, detail }) => [headline(result), block(detail)]);
  };

  private readonly explain = (): void => {
    void this.output.show(ask("explain", { program: this.source }), ({ text }) => [block(text)]);
  };

  private readonly translate = (): void => {
    const [to, style] = [this.menu(".target").value, this.menu(".style").value];
    const other = this.page.other();
    void this.output.show(ask("translate", { program: this.source, to, style }), ({ text }) => [
      block(text),
      button(`Open in ${other.name}`, () => {
        other.load(text);
      }),
    ]);
  };

  private readonly lint = async (): Promise<Problem[]> => {
    const answer = await ask("lint", { program: this.source }).catch(() => undefined);
    this.part(".language").textContent = answer?.language ? `in ${answer.language}` : "";
    return answer?.problems ?? [];
  };

  /** Results about the old text must not stay beside the new one. */
  private readonly changed = (): void => {
    this.menu(".examples").value = "";
    this.output.clear();
    this.debugger.close();
    this.page.changed(this);
  };

  private part(selector: string): HTMLElement {
    return find(this.element, selector, HTMLElement);
  }

  private menu(selector: string): HTMLSelectElement {
    return find(this.element, selector, HTMLSelectElement);
  }
}
