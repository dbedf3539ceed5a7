// Colours for all the languages at once. Only the server's parser decides what a text means.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { StringStream } from "@codemirror/language";
import { tags } from "@lezer/highlight";

const KEYWORDS = new Set(
  `if then else end goto loop while do od fi done begin skip halt stop return def use as oracle
   and or not div mod compos rec mu μ otherwise sum prod exists forall pr cn mn`.split(/\s+/),
);

interface State {
  inComment: boolean;
}

function token(stream: StringStream, state: State): string | null {
  if (state.inComment || stream.match("/*")) {
    state.inComment = !stream.match(/^.*?\*\//);
    if (state.inComment) stream.skipToEnd();
    return "comment";
  }
  if (stream.eatSpace()) return null;
  const before = stream.string.slice(Math.max(0, stream.pos - 200), stream.pos).trim();
  if (stream.match(/^(#|\/\/).*/) || (!before && stream.match(/^(--|;).*/))) return "comment";
  if (!before && stream.match(/^(\[\s*\w+\s*\]|\w+\s*:(?!=))/)) return "labelName";
  if (stream.match(/^\d+/)) return "number";
  if (stream.match(/^[\p{L}_][\p{L}\p{N}_]*/u)) {
    if (KEYWORDS.has(stream.current().toLowerCase())) return "keyword";
    return /goto$/i.test(before) ? "labelName" : null;
  }
  if (stream.match(/^(<-|[-+*/%^=!<>:←≠≤≥−∸])/)) return "operator";
  stream.next();
  return null;
}

export const highlighting = [
  StreamLanguage.define<State>({
    startState: () => ({ inComment: false }),
    token,
    languageData: { commentTokens: { line: "#" } },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.keyword, class: "token-keyword" },
      { tag: tags.comment, class: "token-comment" },
      { tag: tags.labelName, class: "token-label" },
      { tag: tags.number, class: "token-number" },
      { tag: tags.operator, class: "token-operator" },
    ]),
  ),
];
