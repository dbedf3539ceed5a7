// The fields for the flags. Each has the name of its flag, with `_` for `-`.

import type { Settings, Terms } from "./api";
import { attempt, recall, remember } from "./storage";

type Field = HTMLInputElement | HTMLSelectElement;

export class SettingsForm {
  /** An exercise's settings, which take the place of the fields. */
  private given: Settings | undefined;

  constructor(
    private readonly form: HTMLFormElement,
    changed: () => void,
  ) {
    this.fill(attempt(() => JSON.parse(recall("settings", "sessionStorage") ?? "") as Settings));
    form.addEventListener("input", () => {
      this.keep();
      changed();
    });
  }

  get values(): Settings {
    const filled = this.fields().flatMap((field): [string, unknown][] => {
      const text = field.value.trim();
      if (isCheckbox(field)) return field.checked ? [[field.name, true]] : [];
      return text ? [[field.name, field.type === "number" ? Number(text) : text]] : [];
    });
    return Object.fromEntries(filled);
  }

  get terms(): Terms {
    const { timeout, ...own } = this.values;
    const seconds = typeof timeout === "number" && timeout > 0 ? timeout : null;
    return { settings: this.given ?? own, timeout: seconds };
  }

  fill(settings: Settings | null | undefined): void {
    for (const field of this.fields()) {
      const value = settings?.[field.name];
      if (isCheckbox(field)) field.checked = value === true;
      else field.value = inWords(value);
    }
    this.keep();
    if (Object.keys(this.values).length > 0) this.form.closest("details")?.setAttribute("open", "");
  }

  /** Only the time is then left to the student. */
  impose(settings: Settings): void {
    this.given = settings;
    for (const field of this.fields().filter(({ name }) => name !== "timeout")) {
      field.closest("label")?.setAttribute("hidden", "");
    }
  }

  private keep(): void {
    remember("settings", JSON.stringify(this.values), "sessionStorage");
  }

  private fields(): Field[] {
    return [...this.form.querySelectorAll<Field>("[name]")];
  }
}

function isCheckbox(field: Field): field is HTMLInputElement & { type: "checkbox" } {
  return field.type === "checkbox";
}

/** A setting's value as its flag would take it. */
export function inWords(value: unknown): string {
  if (Array.isArray(value)) return value.join(",") || "none";
  return typeof value === "string" || typeof value === "number" ? String(value) : "";
}
