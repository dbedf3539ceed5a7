// The task of an exercise link, and the form in which a teacher makes one.

import type { Settings, Source } from "./api";
import { find, html } from "./dom";
import type { Assigned } from "./link";
import { inWords } from "./settings";

const RULES: Record<string, (value: string) => string> = {
  assume: (it) => `You may assume that ${it}.`,
  language: (it) => `Write it in ${it === "mu" ? "μPR" : it.toUpperCase()}.`,
  allow: (it) => `Macros allowed: ${it}.`,
  prelude: (it) => `Built-in functions allowed: ${it}.`,
  max_depth: (it) => `Loops may nest ${it} deep.`,
  arity: (it) => `Number of inputs: ${it}.`,
  bound: (it) => `Only inputs up to ${it} are checked.`,
  inputs: (it) => `The inputs are in ${it}.`,
  output: (it) => `The result is ${it}.`,
  convention: (it) => `It is read by the convention ${it}.`,
  from: (it) => `It is read as ${it.toUpperCase()}.`,
};

export function showExercise(section: HTMLElement, { exercise, settings }: Assigned): void {
  find(section, "h2", HTMLElement).textContent = exercise.name || "Exercise";
  find(section, ".task", HTMLElement).textContent = exercise.task;
  find(section, "ul", HTMLElement).append(...rules(settings).map((it) => html("li", "", it)));
  section.hidden = false;
}

function rules(settings: Settings): string[] {
  const all = Object.entries(RULES).flatMap(([name, rule]) => {
    const value = inWords(settings[name]).replaceAll(",", name === "assume" ? "," : ", ");
    return value ? [rule(value)] : [];
  });
  if (settings.where_defined === true) all.push("Only inputs that have an answer are checked.");
  if (settings.language && !settings.allow) all.push("Use no macros.");
  return all;
}

export function exerciseFrom(
  form: HTMLFormElement,
  reference: Source,
  settings: Settings,
): Assigned {
  const field = (name: string): string => inWords(new FormData(form).get(name));
  const [name, task, feedback] = [field("title"), field("task"), field("feedback")];
  return { exercise: { name, task, feedback, reference, formula: null }, settings };
}

/** Tells one exercise's saved answer from another's. */
export function scopeOf({ exercise }: Assigned): string {
  let hash = 2166136261;
  for (const letter of JSON.stringify([
    exercise.name,
    exercise.task,
    exercise.formula,
    exercise.reference,
  ])) {
    hash = Math.imul(hash ^ (letter.codePointAt(0) ?? 0), 16777619);
  }
  return `exercise.${(hash >>> 0).toString(36)}.`;
}
