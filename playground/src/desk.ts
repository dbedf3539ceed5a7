// Keeps the two texts, so that no tab, reload or link loses them.
//
// A tab has its own texts, in sessionStorage. A new tab starts from the latest of any, which are
// `simeq.A` and `simeq.B` in localStorage. Each visit that edits also leaves a draft there.

import { isPair } from "./link";
import { attempt, keysStartingWith, recall, remember } from "./storage";
import type { Place } from "./storage";

const DRAFT = "draft.v1.";
const MAX_DRAFTS = 50;

export type Texts = [string, string];

export interface Draft {
  key: string;
  time: number;
  texts: Texts;
}

export class Desk {
  private draft = newDraftKey();

  /** Each exercise has a `scope` of its own. */
  constructor(private readonly scope = "") {
    const [a, b] = this.read("localStorage");
    const latest: Texts = [a ?? "", b ?? ""];
    // Texts that an earlier release stored are in no draft yet.
    const isKept = drafts().some(({ texts }) => texts.every((it, side) => it === latest[side]));
    if (latest.some(Boolean) && !isKept) writeDraft(newDraftKey(), latest);
  }

  /** Each is null if nothing was kept. */
  recall(): (string | null)[] {
    const own = this.read("sessionStorage");
    return own.includes(null) ? this.read("localStorage") : own;
  }

  /** Makes these the tab's texts, without counting them as anybody's work. */
  hold(texts: Texts): void {
    this.write(texts, "sessionStorage");
  }

  save(texts: Texts): void {
    this.hold(texts);
    this.write(texts, "localStorage");
    writeDraft(this.draft, texts);
  }

  /** Leaves the draft so far as it is, before a text is replaced as a whole. */
  turnPage(): void {
    this.draft = newDraftKey();
    for (const { key } of drafts().slice(MAX_DRAFTS)) remember(key, null);
  }

  private read(place: Place): (string | null)[] {
    return ["A", "B"].map((name) => recall(this.scope + name, place));
  }

  private write([a, b]: Texts, place: Place): void {
    remember(`${this.scope}A`, a, place);
    remember(`${this.scope}B`, b, place);
  }
}

/** The latest first. */
export function drafts(): Draft[] {
  const all = keysStartingWith(DRAFT).flatMap((key) => {
    const { time, texts } = attempt(() => JSON.parse(recall(key) ?? "") as Partial<Draft>) ?? {};
    return typeof time === "number" && isPair(texts) ? [{ key, time, texts }] : [];
  });
  return all.sort((a, b) => b.time - a.time);
}

function newDraftKey(): string {
  return DRAFT + Math.random().toString(36).slice(2);
}

function writeDraft(key: string, texts: Texts): void {
  remember(key, JSON.stringify({ time: Date.now(), texts }));
}
