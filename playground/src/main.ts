// Puts the page together.

import { fetchExamples } from "./api";
import { Comparison } from "./comparison";
import { find } from "./dom";
import { Pane } from "./pane";
import { recall, remember } from "./storage";

const inputs = find(document, "#inputs", HTMLInputElement);
const left = createPane("#left", "A", () => right);
const right = createPane("#right", "B", () => left);
const comparison = new Comparison(find(document, "#comparison", HTMLElement), (counterexample) => {
  inputs.value = counterexample.join(" ");
  right.debug();
  left.debug();
});

setUpTheme();
setUpCheck();
await setUpExamples();

function createPane(selector: string, name: string, other: () => Pane): Pane {
  return new Pane(find(document, selector, HTMLElement), name, {
    inputs: () => inputs.value.split(/[\s,]+/).filter(Boolean),
    other,
    changed: ({ source }) => {
      remember(source.name, source.text);
      comparison.hide();
    },
  });
}

function setUpTheme(): void {
  const toggle = find(document, "#theme", HTMLButtonElement);
  const system = matchMedia("(prefers-color-scheme: dark)");
  const apply = (dark: boolean): void => {
    document.documentElement.classList.toggle("dark", dark);
    toggle.ariaPressed = String(dark);
  };
  const follow = (): void => {
    apply((recall("dark") ?? String(system.matches)) === "true");
  };
  toggle.addEventListener("click", () => {
    const dark = toggle.ariaPressed !== "true";
    remember("dark", String(dark));
    apply(dark);
  });
  system.addEventListener("change", follow);
  follow();
}

function setUpCheck(): void {
  const form = find(document, "#check-form", HTMLFormElement);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const bound = find(form, "#bound", HTMLInputElement).value.trim() || null;
    const arity = find(form, "#arity", HTMLInputElement).valueAsNumber || null;
    void comparison.check({ left: left.source, right: right.source }, { bound, arity });
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.shiftKey && (event.ctrlKey || event.metaKey)) {
      form.requestSubmit();
    }
  });
}

async function setUpExamples(): Promise<void> {
  const examples = await fetchExamples();
  const firstVisit = [
    [left, "corpora/mul/mul.s"],
    [right, "corpora/mul/mul.loop"],
  ] as const;
  for (const [pane, first] of firstVisit) {
    pane.load(recall(pane.name) ?? examples.find(({ path }) => path === first)?.text ?? "");
    pane.offer(examples);
  }
}
