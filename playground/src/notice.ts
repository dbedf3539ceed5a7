// The strip at the top: a link that was just made, or why one could not be opened.

import { button, find, html, messageOf } from "./dom";

const notice = find(document, "#notice", HTMLElement);

export function showProblem(error: unknown): void {
  show(html("span", "bad", messageOf(error)));
}

export function showLink(label: string, make: () => string): void {
  const field = html("input", "");
  try {
    field.value = make();
  } catch (error) {
    showProblem(error);
    return;
  }
  field.readOnly = true;
  const copy = button("Copy", () => {
    field.select();
    // A page that is not served over HTTPS has no clipboard.
    if (isSecureContext) navigator.clipboard.writeText(field.value).catch(showProblem);
  });
  show(html("label", "", label, field), copy);
  field.select();
}

export function hideLink(): void {
  if (notice.querySelector("input")) notice.hidden = true;
}

function show(...content: Node[]): void {
  const close = button("Dismiss", () => (notice.hidden = true));
  notice.replaceChildren(...content, close);
  notice.hidden = false;
  notice.scrollIntoView({ block: "nearest" });
}
