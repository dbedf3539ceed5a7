// Puts the page together.

import { fetchExamples } from "./api";
import type { Example } from "./api";
import { Comparison } from "./comparison";
import { Desk, drafts } from "./desk";
import type { Texts } from "./desk";
import { find } from "./dom";
import { exerciseFrom, scopeOf, showExercise } from "./exercise";
import { linkTo, readLink } from "./link";
import type { Assigned, Shared } from "./link";
import { hideLink, showLink, showProblem } from "./notice";
import { work } from "./output";
import { Pane } from "./pane";
import { SettingsForm } from "./settings";
import { setUpTheme } from "./theme";

const FIRST_VISIT = ["corpora/mul/mul.s", "corpora/mul/mul.loop"];

setUpTheme();
const link = openLink();
const assigned = link && "exercise" in link ? link : undefined;
const desk = new Desk(assigned && scopeOf(assigned));
const inputs = find(document, "#inputs", HTMLInputElement);
const settings = new SettingsForm(find(document, "#settings", HTMLFormElement), () => {
  for (const pane of shown) pane.settingsChanged();
  outdate();
});
const examples = await fetchExamples().catch((): Example[] => []);

const [leftText, rightText] = firstTexts();
const left = createPane("#left", "A", leftText, () => right);
const right = createPane("#right", "B", rightText, () => (assigned ? undefined : left));
const shown = assigned ? [right] : [left, right];
const comparison = new Comparison(find(document, "#comparison", HTMLElement), {
  exercise: assigned?.exercise,
  pair: () => ({ left: left.source, right: right.source }),
  terms: () => settings.terms,
  annotate: (notes) => {
    left.annotate(notes.filter(({ side }) => side === "left"));
    right.annotate(notes.filter(({ side }) => side === "right"));
  },
  debugOn: (counterexample) => {
    inputs.value = counterexample.join(" ");
    for (const pane of [...shown].reverse()) pane.debug();
  },
  replaceRight: (text) => {
    right.load(text);
  },
});

desk.turnPage();
desk.hold(texts());
setUpQuestions();
setUpLinks();
setUpDrafts();
if (assigned) enterExercise(assigned);

function openLink(): Shared | Assigned | null {
  addEventListener("hashchange", () => {
    location.reload();
  });
  try {
    return readLink(location.hash.slice(1));
  } catch (error) {
    showProblem(error);
    return null;
  }
}

function firstTexts(): Texts {
  if (link && "texts" in link) {
    inputs.value = link.inputs;
    settings.fill(link.settings);
    // A reload then keeps the edits, and does not open the link again.
    history.replaceState(null, "", location.pathname + location.search);
    return link.texts;
  }
  const example = (side: number): string =>
    assigned ? "" : (examples.find(({ path }) => path === FIRST_VISIT[side])?.text ?? "");
  const [a, b] = desk.recall();
  return [a ?? example(0), b ?? example(1)];
}

function texts(): Texts {
  return [left.source.text, right.source.text];
}

function createPane(
  selector: string,
  name: string,
  text: string,
  other: () => Pane | undefined,
): Pane {
  const pane = new Pane(find(document, selector, HTMLElement), name, text, {
    inputs: () => inputs.value.split(/[\s,]+/).filter(Boolean),
    terms: () => settings.terms,
    other,
    replacing: () => {
      desk.turnPage();
    },
    changed: () => {
      desk.save(texts());
      outdate();
    },
  });
  pane.offer(examples);
  return pane;
}

function outdate(): void {
  comparison.hide();
  hideLink();
}

function onSubmit(selector: string, action: (form: HTMLFormElement) => void): void {
  const form = find(document, selector, HTMLFormElement);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    action(form);
  });
}

function onClick(selector: string, action: () => void): HTMLButtonElement {
  const button = find(document, selector, HTMLButtonElement);
  button.addEventListener("click", action);
  return button;
}

function setUpQuestions(): void {
  const check = (): void => void comparison.show("verdict");
  onClick("#check", check);
  onSubmit("#settings", check);
  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.shiftKey && (event.ctrlKey || event.metaKey)) check();
  });
  onSubmit("#inputs-form", () => {
    for (const pane of shown) pane.run();
  });
  inputs.addEventListener("input", () => {
    for (const pane of shown) pane.clear();
    hideLink();
  });
  const stop = onClick("#stop", () => {
    work.stop();
  });
  work.addEventListener("change", () => (stop.disabled = work.pending.size === 0));
}

function setUpLinks(): void {
  onClick("#share", () => {
    const shared = { texts: texts(), inputs: inputs.value, settings: settings.values };
    showLink("Share link", () => linkTo(shared));
  });
  onSubmit("#teacher", (form) => {
    const exercise = exerciseFrom(form, left.source, settings.terms.settings);
    showLink("Exercise link", () => linkTo(exercise));
  });
}

function setUpDrafts(): void {
  const menu = find(document, "#drafts", HTMLSelectElement);
  let offered = drafts();
  const offer = (): void => {
    offered = drafts();
    const options = offered.map(({ key, time, texts }) => {
      const starts = texts.map((text) => text.trim().split("\n")[0]?.slice(0, 24));
      return new Option(`${new Date(time).toLocaleString()}: ${starts.join(" | ")}`, key);
    });
    menu.replaceChildren(new Option("Earlier work…", ""), ...options);
  };
  offer();
  menu.addEventListener("focus", offer);
  menu.addEventListener("change", () => {
    const draft = offered.find(({ key }) => key === menu.value);
    menu.value = "";
    for (const pane of draft ? shown : []) pane.load(draft?.texts[pane === left ? 0 : 1] ?? "");
  });
}

function enterExercise(exercise: Assigned): void {
  showExercise(find(document, "#exercise", HTMLElement), exercise);
  settings.impose(exercise.settings);
  find(document, "#check", HTMLElement).textContent = "Check my answer";
  for (const part of document.querySelectorAll<HTMLElement>(".not-in-exercise, .examples")) {
    part.hidden = true;
  }
}
