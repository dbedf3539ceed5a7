// Light or dark: as the system is, until the button is pressed.

import { find } from "./dom";
import { recall, remember } from "./storage";

export function setUpTheme(): void {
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
