// One of the two programs: its editor, its buttons and their results.

import type { EditorView } from "@codemirror/view";

import { ask } from "./api";
import type { Ending, Example, Note, Problem, Source, Terms, TestResult } from "./api";
import { Debugger } from "./debugger";
import { button, find, html } from "./dom";
import { createEditor, relint, replaceText } from "./editor";
import { readFile, saveFile } from "./files";
import { showNotes } from "./marks";
import { block, headline, Output, remark } from "./output";

/** What a pane needs from the rest of the page. */
export interface Surroundings {
  inputs: () => string[];
  terms: () => Terms;
  /** The other pane, if it is shown. */
  other: () => Pane | undefined;
  /** The text is about to be replaced as a whole. */
  replacing: () => void;
  changed: () => void;
}

export class Pane {
  private readonly editor: EditorView;
  private readonly output: Output;
  private readonly debugger: Debugger;
  private fileName: string | undefined;
  private extension = "txt";

  constructor(
    private readonly element: HTMLElement,
    readonly name: string,
    text: string,
    private readonly page: Surroundings,
  ) {
    element.append(find(document, "#pane", HTMLTemplateElement).content.cloneNode(true));
    this.part("h2").textContent = name;
    this.output = new Output(this.part(".output"));
    this.editor = createEditor(this.part(".editor"), `Text of program ${name}`, text, {
      lint: this.lint,
      changed: this.changed,
      run: this.run,
    });
    this.debugger = new Debugger(this.part(".debugger"), this.editor);
    this.part(".run").addEventListener("click", this.run);
    this.part(".debug").addEventListener("click", this.debug);
    this.part(".test").addEventListener("click", this.test);
    this.part(".save").addEventListener("click", this.save);
    this.setUpOpen();
    this.part(".explain").addEventListener("click", this.explain);
    this.part(".translate").addEventListener("click", this.translate);
  }

  get source(): Source {
    return { name: this.name, text: this.editor.state.doc.toString() };
  }

  load(text: string): void {
    this.page.replacing();
    this.fileName = undefined;
    replaceText(this.editor, text);
  }

  annotate(notes: Note[]): void {
    // This may be called while the editor is in the middle of an update.
    queueMicrotask(() => {
      showNotes(this.editor, notes);
    });
  }

  /** Results about old texts, inputs or settings must not stay beside the new ones. */
  clear(): void {
    this.output.clear();
    this.debugger.close();
  }

  settingsChanged(): void {
    this.clear();
    relint(this.editor);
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
    this.debugger.open(this.source, this.page.inputs(), this.page.terms());
  };

  readonly run = (): void => {
    const fields = { ...this.fields(), inputs: this.page.inputs() };
    void this.output.show<Ending>(
      (watch) => ask("run", fields, watch),
      ({ result, detail }) => [headline(result), ...(detail ? [block(detail)] : [])],
    );
  };

  private readonly test = (): void => {
    void this.output.show<{ tests: TestResult[] }>(
      (watch) => ask("test", this.fields(), watch),
      ({ tests }) => testReport(tests),
    );
  };

  private readonly explain = (): void => {
    void this.output.show<{ text: string }>(
      (watch) => ask("explain", this.fields(), watch),
      ({ text }) => [block(text)],
    );
  };

  private readonly translate = (): void => {
    const [to, style] = [this.menu(".target").value, this.menu(".style").value];
    const other = this.page.other();
    void this.output.show<{ text: string }>(
      (watch) => ask("translate", { ...this.fields(), to, style }, watch),
      ({ text }) => {
        if (!other) return [block(text)];
        const open = (): void => {
          other.load(text);
        };
        return [block(text), button(`Open in ${other.name}`, open)];
      },
    );
  };

  private readonly save = (): void => {
    saveFile(this.fileName ?? `${this.name}.${this.extension}`, this.source.text);
  };

  private setUpOpen(): void {
    const chooser = find(this.element, "[type=file]", HTMLInputElement);
    this.part(".open").addEventListener("click", () => {
      chooser.click();
    });
    const open = async (file: File): Promise<void> => {
      this.load(await readFile(file));
      this.fileName = file.name;
    };
    chooser.addEventListener("change", () => {
      const file = chooser.files?.[0];
      chooser.value = "";
      if (!file) return;
      open(file).catch((error: unknown) => {
        this.output.fail(error);
      });
    });
  }

  private readonly lint = async (): Promise<Problem[]> => {
    const answer = await ask("lint", this.fields()).catch(() => undefined);
    this.part(".language").textContent = answer?.language ? `in ${answer.language}` : "";
    this.extension = answer?.language?.replace("μ", "").toLowerCase() ?? this.extension;
    return answer?.problems ?? [];
  };

  private readonly changed = (): void => {
    this.menu(".examples").value = "";
    this.clear();
    this.page.changed();
  };

  private fields(): Terms & { program: Source } {
    return { ...this.page.terms(), program: this.source };
  }

  private part(selector: string): HTMLElement {
    return find(this.element, selector, HTMLElement);
  }

  private menu(selector: string): HTMLSelectElement {
    return find(this.element, selector, HTMLSelectElement);
  }
}

function testReport(tests: TestResult[]): Node[] {
  if (tests.length === 0)
    return [remark("There are no tests. Add a line like: # test: 3, 4 -> 12")];
  const others = tests.filter(({ passes }) => passes !== true);
  const tone = others.some(({ passes }) => passes === false) ? "bad" : "doubt";
  const count = `${String(tests.length - others.length)} of ${String(tests.length)} passed`;
  if (others.length === 0) return [headline(count, "good")];
  const lines = others.map(({ line, text }) => `line ${String(line)}, ${text}`);
  return [headline(count, tone), block(lines.join("\n"))];
}
