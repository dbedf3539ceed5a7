import { execFileSync } from "node:child_process";

import { expect } from "@playwright/test";
import type { Browser, Page } from "@playwright/test";

import { BINARY, check, expectAccessible, Pane, photograph, set, test, verdict } from "./fixtures";

const DIVISION = "WHILE X1 > X2 DO\n  X1 <- X1 - X2\n  Y <- Y + 1\nEND";
const MARKUP = `<img src=x onerror="alert(1)"><b>bold</b>`;

/** Opens a link in a profile that has never seen the page. */
async function visit(browser: Browser, link: string): Promise<Page> {
  const page = await (await browser.newContext()).newPage();
  await page.goto(link);
  return page;
}

function fragment(content: unknown): string {
  return `#v1.${Buffer.from(JSON.stringify(content)).toString("base64url")}`;
}

test("a proof's invariant stands beside its loop", async ({ page, a, b }) => {
  await a.type("gcd(x1, x2)");
  await b.load("gcd.while");
  await set(page, "timeout", "150");
  await check(page);
  await expect(verdict(page)).toHaveText("equivalent");
  const offer = page.getByRole("button", { name: "Show a proof" });
  if (await offer.isVisible()) await check(page, "Show a proof");
  await expect(b.part(".cm-line:has(.note)")).toContainText(/WHILE.*invariant: gcd.*decreases: X2/);
  await expect(page.locator(".proof")).toContainText("each pass keeps it");
  await page.getByText("Settings", { exact: true }).click();
  await expectAccessible(page);
  await photograph(page, "proof");
});

test("a hint marks the line, and its change can be made", async ({ page, a, b }) => {
  await a.type("x1 / x2");
  await b.type(DIVISION);
  await set(page, "assume", "x2 > 0");
  await set(page, "timeout", "150");
  await check(page);
  await check(page, "Give me a hint");
  await expect(b.part(".cm-line:has(.note)")).toContainText("WHILE X1 > X2 DO");
  await expect(page.locator(".hint")).toContainText("only when");
  await page.getByText("Show the change").click();
  await page.getByText("Settings", { exact: true }).click();
  await photograph(page, "hint");
  await page.getByRole("button", { name: "Make this change" }).click();
  await expect(b.part(".cm-content")).toContainText("WHILE X1 >= X2 DO");
  await expect(b.part(".note")).toHaveCount(0);
});

test("a share link carries both programs and the settings", async ({ page, a, browser }) => {
  await a.type(`Y ← X1 * X2 # ${MARKUP}`);
  await set(page, "bound", "5");
  await page.getByRole("button", { name: "Share" }).click();
  const fresh = await visit(browser, await page.getByLabel("Share link").inputValue());
  const theirs = new Pane(fresh, "A");
  await expect(theirs.part(".cm-content")).toHaveText(`Y ← X1 * X2 # ${MARKUP}`);
  await check(fresh);
  await expect(fresh.locator("#comparison")).toContainText("up to 5");
  await theirs.type("Y <- 1");
  await fresh.reload();
  await expect(theirs.part(".cm-content")).toHaveText("Y <- 1");
});

test("an exercise link checks by the rules and hides the answer", async ({ page, a, browser }) => {
  await a.type("x1 / x2 + 0 * 98765");
  await set(page, "assume", "x2 > 0");
  await set(page, "prelude", "none");
  await page.getByText("Make an exercise link").click();
  await page.getByLabel("Title").fill(MARKUP);
  await page.getByLabel("Task").fill(`Divide. ${MARKUP}`);
  await page.getByRole("button", { name: "Make the link" }).click();
  const fresh = await visit(browser, await page.getByLabel("Exercise link").inputValue());
  const answer = new Pane(fresh, "B");
  await expect(fresh.locator(".task")).toHaveText(`Divide. ${MARKUP}`);
  await expect(fresh.locator("#exercise")).toContainText("You may assume that x2 > 0.");
  await expect(fresh.locator("#exercise :is(img, b)")).toHaveCount(0);

  await set(fresh, "timeout", "150");
  await answer.type("Y <- quot(X1, X2)");
  await check(fresh);
  await expect(fresh.locator("#comparison")).toContainText("calls the prelude's `quot`");
  await answer.type(DIVISION);
  await check(fresh);
  await expect(fresh.locator("#comparison")).toContainText("(1, 1) it gives 0, and should give 1");
  await check(fresh, "Give me a hint");
  await expect(answer.part(".cm-line:has(.note)")).toContainText("WHILE");
  await expect(fresh.locator("#comparison")).not.toContainText(">=");
  await fresh.setViewportSize({ width: 360, height: 740 });
  await expectAccessible(fresh);
  await photograph(fresh, "exercise-phone");
  await answer.type(DIVISION.replace(">", ">="));
  await check(fresh);
  await expect(verdict(fresh)).toHaveText("equivalent");
  expect(await fresh.content()).not.toContain("98765");
  await fresh.reload();
  await expect(answer.part(".cm-content")).toContainText("X1 >= X2");
});

test("a sheet's links open", async ({ address, browser }) => {
  const lines = execFileSync(BINARY, ["link", "../corpora/sheet.toml", "--site", address]);
  const [name = "", link = ""] = lines.toString().split("\n")[0]?.split("\t") ?? [];
  const fresh = await visit(browser, link);
  await expect(fresh.locator("#exercise h2")).toHaveText(name);
  await new Pane(fresh, "B").type("LOOP X2\nLOOP X1\nY <- Y + 1\nEND\nEND");
  await check(fresh);
  await expect(verdict(fresh)).toHaveText("equivalent");
});

test("a bad link gets a message, and costs no work", async ({ page, a, address }) => {
  await a.type("Y <- 77");
  const whole = fragment({ texts: ["Y <- 1", "Y <- 2"], inputs: "", settings: {} });
  for (const [link, message] of [
    [whole.slice(0, -9), "damaged"],
    [fragment({ texts: [1, 2], inputs: "", settings: {} }), "damaged"],
    [fragment({ exercise: { name: {} }, settings: {} }), "damaged"],
    [`#v1.${"A".repeat(200_000)}`, "too long"],
    ["#v2.e30", "later simeq"],
  ] as const) {
    await page.goto("about:blank");
    await page.goto(address + link);
    await expect(page.locator("#notice")).toContainText(message);
    await expect(a.part(".cm-content")).toHaveText("Y <- 77");
  }
});
