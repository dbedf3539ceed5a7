// The marks in an editor: breakpoints, the debugger's line, and the notes of a proof or a hint.

import { RangeSet, StateEffect, StateField } from "@codemirror/state";
import type { EditorState } from "@codemirror/state";
import {
  Decoration,
  EditorView,
  GutterMarker,
  lineNumberMarkers,
  WidgetType,
} from "@codemirror/view";

import type { Note } from "./api";
import { html } from "./dom";

const breakpoint = new (class extends GutterMarker {
  override elementClass = "breakpoint";
})();

const toggleAt = StateEffect.define<number>();
const moveTo = StateEffect.define<number | null>();

const breakpoints = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty as RangeSet<GutterMarker>,
  update(before, transaction) {
    let marks = before.map(transaction.changes);
    for (const effect of transaction.effects) {
      if (!effect.is(toggleAt)) continue;
      const { from, to } = transaction.newDoc.lineAt(effect.value);
      const others = marks.update({ filter: (at) => at < from || at > to });
      marks = others.size < marks.size ? others : marks.update({ add: [breakpoint.range(from)] });
    }
    return marks;
  },
  provide: (field) => lineNumberMarkers.from(field),
});

const currentLine = StateField.define({
  create: () => Decoration.none,
  update(before, transaction) {
    const move = transaction.effects.find((effect) => effect.is(moveTo));
    if (!move) return before.map(transaction.changes);
    if (move.value === null) return Decoration.none;
    return Decoration.set(Decoration.line({ class: "current" }).range(move.value));
  },
  provide: (field) => EditorView.decorations.from(field),
});

class NoteWidget extends WidgetType {
  constructor(private readonly text: string) {
    super();
  }

  toDOM(): HTMLElement {
    return html("span", "note", this.text);
  }
}

const setNotes = StateEffect.define<Note[]>();

const notes = StateField.define({
  create: () => Decoration.none,
  update(before, { effects, docChanged, newDoc }) {
    const change = effects.find((effect) => effect.is(setNotes));
    if (!change) return docChanged ? Decoration.none : before;
    const widgets = change.value.map(({ line, text }) => {
      const { to } = newDoc.line(Math.min(line, newDoc.lines));
      const words = line > newDoc.lines ? text.replace("above", "below") : text;
      return Decoration.widget({ widget: new NoteWidget(words), side: 1 }).range(to);
    });
    return Decoration.set(widgets, true);
  },
  provide: (field) => EditorView.decorations.from(field),
});

export const marks = [breakpoints, currentLine, notes];

export function showNotes(view: EditorView, all: Note[]): void {
  if (all.length > 0 || view.state.field(notes).size > 0) {
    view.dispatch({ effects: setNotes.of(all) });
  }
}

export function toggleBreakpoint(view: EditorView, position: number): true {
  view.dispatch({ effects: toggleAt.of(position) });
  return true;
}

export function breakpointLines(state: EditorState): number[] {
  const lines = [];
  const mark = state.field(breakpoints).iter();
  while (mark.value) {
    lines.push(state.doc.lineAt(mark.from).number);
    mark.next();
  }
  return lines;
}

export function markCurrentLine(view: EditorView, line: number | null): void {
  const start = line === null ? null : view.state.doc.line(line).from;
  view.dispatch({ effects: moveTo.of(start) });
  if (start === null) return;
  // Unlike `scrollIntoView`, this leaves the page where it is.
  const { top, bottom } = view.lineBlockAt(start);
  const { scrollTop, clientHeight } = view.scrollDOM;
  if (top < scrollTop || bottom > scrollTop + clientHeight) {
    view.scrollDOM.scrollTop = top - clientHeight / 2;
  }
}
