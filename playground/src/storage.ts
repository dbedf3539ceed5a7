// Keeps the programs and the theme across reloads, where the browser allows it.

export function recall(key: string): string | null {
  try {
    return localStorage.getItem(`simeq.${key}`);
  } catch {
    return null;
  }
}

export function remember(key: string, value: string): void {
  try {
    localStorage.setItem(`simeq.${key}`, value);
  } catch {
    // Storage is off or full. The page works without it.
  }
}
