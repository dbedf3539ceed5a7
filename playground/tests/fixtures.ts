// Starts `simeq serve`, or a plain web server with the site in a subfolder, and opens it for each test.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { createInterface } from "node:readline";

import AxeBuilder from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";
import type { Locator, Page } from "@playwright/test";

const TARGET = resolve("..", process.env.CARGO_TARGET_DIR ?? "target");
export const BINARY = resolve(TARGET, "debug/simeq");
/** `scripts/site target/www/course/simeq` writes it. */
const [HOST, SITE] = [resolve(TARGET, "www"), "course/simeq/"];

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
    async ({}, use, { project }) => {
      const isSite = project.name === "site";
      const plain = ["-u", "-m", "http.server", "0", "--bind", "127.0.0.1", "--directory", HOST];
      const server = isSite
        ? spawn("python3", plain, { stdio: ["ignore", "pipe", "ignore"] })
        : spawn(BINARY, ["serve", "--port", "0", "--timeout", "150"]);
      await once(server, "spawn");
      const [line] = (await once(createInterface(server.stdout), "line")) as [string];
      await use(`${/http:[^ )]+/.exec(line)?.[0] ?? ""}${isSite ? SITE : ""}`);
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
      // One test keeps Z3 from loading.
      if (message.type() === "error" && !message.location().url.includes("/z3."))
        faults.push(message.text());
    });
    page.context().on("request", (request) => {
      if (!request.url().startsWith(address) && !request.url().startsWith("blob:"))
        faults.push(`a request to ${request.url()}`);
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

/** Waits for the last answer, and not a first one. */
export async function check(page: Page, button = "Check"): Promise<void> {
  await page.getByRole("button", { name: button }).click();
  await expect(page.locator("#comparison .output")).toHaveAttribute("aria-busy", "false");
}

export async function set(page: Page, name: string, value: string): Promise<void> {
  const field = page.locator(`#settings [name=${name}]`);
  if (await field.isHidden()) await page.getByText("Settings", { exact: true }).click();
  await field.fill(value);
}

export async function expectAccessible(page: Page): Promise<void> {
  const { violations } = await new AxeBuilder({ page }).analyze();
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
}

/** Leaves a picture in test-results/, for a person to look at. */
export async function photograph(page: Page, name: string): Promise<void> {
  const path = `test-results/${test.info().project.name}-${name}.png`;
  await page.screenshot({ path, fullPage: true });
}
