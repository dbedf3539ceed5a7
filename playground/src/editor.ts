// A CodeMirror editor for one program.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { linter, lintGutter, lintKeymap } from "@codemirror/lint";
import { StateEffect } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";

import type { Problem } from "./api";
import { highlighting } from "./highlight";
import { marks, toggleBreakpoint } from "./marks";

export interface EditorHooks {
  lint: () => Promise<Problem[]>;
  changed: () => void;
  run: () => void;
}

const lintAgain = StateEffect.define();

/** The first text is no edit, so Undo cannot take it away. */
export function createEditor(
  parent: HTMLElement,
  label: string,
  doc: string,
  hooks: EditorHooks,
): EditorView {
  const run = (): true => {
    hooks.run();
    return true;
  };
  return new EditorView({
    parent,
    doc,
    extensions: [
      lineNumbers({
        domEventHandlers: { click: (view, line) => toggleBreakpoint(view, line.from) },
      }),
      marks,
      highlighting,
      highlightSpecialChars(),
      bracketMatching(),
      history(),
      linter(hooks.lint, {
        delay: 300,
        needsRefresh: ({ transactions }) =>
          transactions.some(({ effects }) => effects.some((it) => it.is(lintAgain))),
      }),
      EditorView.lineWrapping,
      lintGutter(),
      // Tab is left unbound, so that the keyboard can leave the editor.
      keymap.of([
        { key: "Mod-Enter", run },
        { key: "F9", run: (view) => toggleBreakpoint(view, view.state.selection.main.head) },
        ...defaultKeymap,
        ...historyKeymap,
        ...lintKeymap,
      ]),
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) hooks.changed();
      }),
    ],
  });
}

export function relint(view: EditorView): void {
  view.dispatch({ effects: lintAgain.of(null) });
}

/** Undo brings the old text back. */
export function replaceText(view: EditorView, text: string): void {
  view.dispatch({
    changes: { from: 0, to: view.state.doc.length, insert: text },
    selection: { anchor: 0 },
    annotations: isolateHistory.of("full"),
  });
  view.scrollDOM.scrollTo(0, 0);
}
