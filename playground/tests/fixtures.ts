// Starts `simeq serve` on a free port, and opens it for each test.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { createInterface } from "node:readline";

import { test as base, expect } from "@playwright/test";
import type { Locator, Page } from "@playwright/test";

const BINARY = resolve("..", process.env.CARGO_TARGET_DIR ?? "target", "debug/simeq");

export class Pane {
  readonly region: Locator;

  constructor(page: Page, name: string) {
    this.region = page.getByRole("region", { name: `Program ${name}` });
  }

  part(selector: string): Locator {
    return this.region.locator(selector);
  }

  async load(example: string): Promise<void> {
    await this.region.getByLabel("Examples").selectOption({ label: example });
  }

  async type(text: string): Promise<void> {
    await this.region.getByRole("textbox").press("ControlOrMeta+a");
    await this.region.page().keyboard.insertText(text);
  }

  async press(name: string): Promise<void> {
    await this.region.getByRole("button", { name, exact: true }).click();
  }
}

export const test = base.extend<{ a: Pane; b: Pane }, { address: string }>({
  address: [
    // Playwright reads a fixture's needs from its pattern, so an empty one is required.
    // eslint-disable-next-line no-empty-pattern
    async ({}, use) => {
      const server = spawn(BINARY, ["serve", "--port", "0", "--timeout", "50"]);
      await once(server, "spawn");
      const [address] = (await once(createInterface(server.stdout), "line")) as [string];
      await use(address);
      server.kill();
    },
    { scope: "worker" },
  ],

  /** Fails the test on any error in the page, and on any request to another server. */
  page: async ({ page, address }, use) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => faults.push(`a dialog: ${dialog.message()}`));
    page.on("console", (message) => {
      if (message.type() === "error") faults.push(message.text());
    });
    page.on("request", (request) => {
      if (!request.url().startsWith(address)) faults.push(`a request to ${request.url()}`);
    });
    await page.goto(address);
    await expect(page.locator("#right .cm-content")).toContainText("LOOP X1");
    await use(page);
    expect(faults).toEqual([]);
  },

  a: ({ page }, use) => use(new Pane(page, "A")),
  b: ({ page }, use) => use(new Pane(page, "B")),
});

export function verdict(page: Page): Locator {
  return page.locator("#comparison .headline");
}

export async function check(page: Page): Promise<void> {
  await page.getByRole("button", { name: "Check" }).click();
}
