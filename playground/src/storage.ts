// What the browser keeps, where it allows that. The page works without.

export type Place = "localStorage" | "sessionStorage";

const PREFIX = "simeq.";

export function recall(key: string, place: Place = "localStorage"): string | null {
  return attempt(() => window[place].getItem(PREFIX + key)) ?? null;
}

/** Null forgets it. */
export function remember(key: string, value: string | null, place: Place = "localStorage"): void {
  attempt(() => {
    if (value === null) window[place].removeItem(PREFIX + key);
    else window[place].setItem(PREFIX + key, value);
  });
}

export function keysStartingWith(start: string): string[] {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  return keys.filter((key) => key.startsWith(PREFIX + start)).map((it) => it.slice(PREFIX.length));
}

/** Undefined if storage is off or full, or holds what cannot be read. */
export function attempt<Value>(work: () => Value): Value | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
