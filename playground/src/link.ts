// Share links and exercise links: `#v1.` and then JSON in URL-safe base64. `simeq link` writes them
// too. A fragment is never sent to the host.

import type { Exercise, Settings } from "./api";

const VERSION = "v1.";
const MAX_LENGTH = 100_000;
const DAMAGED = "This link is damaged; perhaps only a part of it was copied.";

export interface Shared {
  texts: [string, string];
  inputs: string;
  settings: Settings;
}

export interface Assigned {
  exercise: Exercise;
  settings: Settings;
}

export function linkTo(content: Shared | Assigned): string {
  const bytes = new TextEncoder().encode(JSON.stringify(content));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const fragment = VERSION + base64.replace(/\+/g, "-").replace(/\//g, "_").replace(/=+$/, "");
  if (fragment.length > MAX_LENGTH) throw new Error("This is too long for a link. Use Save.");
  return `${location.href.replace(/#.*/, "")}#${fragment}`;
}

/** Null if there is no fragment. Throws a message for the user if it cannot be read. */
export function readLink(fragment: string): Shared | Assigned | null {
  if (!fragment) return null;
  if (fragment.length > MAX_LENGTH) throw new Error("This link is too long to be opened.");
  if (!fragment.startsWith(VERSION)) {
    throw new Error(/^v\d+\./.test(fragment) ? "This link needs a later simeq." : DAMAGED);
  }
  const content = decoded(fragment.slice(VERSION.length));
  if (isRecord(content) && isSettings(content.settings)) {
    const { settings, exercise, texts, inputs } = content;
    if (isExercise(exercise)) return { exercise, settings };
    if (isPair(texts) && isText(inputs)) return { texts, inputs, settings };
  }
  throw new Error(DAMAGED);
}

function decoded(base64: string): unknown {
  try {
    const binary = atob(base64.replace(/-/g, "+").replace(/_/g, "/"));
    const bytes = Uint8Array.from(binary, (letter) => letter.charCodeAt(0));
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    return null;
  }
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isText(value: unknown): value is string {
  return typeof value === "string";
}

export function isPair(value: unknown): value is [string, string] {
  return Array.isArray(value) && value.length === 2 && value.every(isText);
}

function isSettings(value: unknown): value is Settings {
  const isPlain = (it: unknown): boolean =>
    Array.isArray(it) ? it.every(isText) : it === null || typeof it !== "object";
  return isRecord(value) && Object.values(value).every(isPlain);
}

function isExercise(value: unknown): value is Exercise {
  if (!isRecord(value)) return false;
  const { name, task, feedback, formula, reference } = value;
  const hasReference = isRecord(reference) && isText(reference.name) && isText(reference.text);
  return [name, task, feedback].every(isText) && (isText(formula) || hasReference);
}
