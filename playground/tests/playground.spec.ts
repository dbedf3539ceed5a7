import { readFile } from "node:fs/promises";

import { expect } from "@playwright/test";

import { check, expectAccessible, photograph, set, test, verdict } from "./fixtures";

test("a counterexample opens in both debuggers", async ({ page, a, b }) => {
  await a.load("copy-buggy.s");
  await b.load("copy.loop");
  await check(page);
  await expect(verdict(page)).toHaveText("different");
  await expect(page.locator(".chart .differs")).toHaveCount(1);

  await page.getByRole("button", { name: "Debug this input" }).click();
  await expect(page.locator("#inputs")).toHaveValue("0");
  await expect(a.part(".cm-line.current")).toContainText("X <- X - 1");
  await a.press("Step");
  await a.press("Step");
  await expect(a.part(".cm-line.current")).toContainText("IF X != 0 GOTO A");
  await expect(a.part(".node.current")).toHaveText("X1 != 0?");
  await expect(a.part("tr.changed").locator("th, td")).toHaveText(["Y", "1"]);
  await a.press("Back");
  await expect(a.part(".node.current")).toHaveText("Y <- Y + 1");

  await a.press("Continue");
  await b.press("Continue");
  await expect(a.part(".position")).toHaveText("On (0), after 3 steps: halted with 1");
  await expect(b.part(".position")).toHaveText("On (0), after 1 step: halted with 0");
});

test("a translation is equivalent to its source", async ({ page, a, b }) => {
  await a.load("mul.loop");
  await a.region.getByLabel("Target language").selectOption("pr");
  await a.press("Translate");
  await a.press("Open in B");
  await expect(b.part(".language")).toHaveText("in PR");
  await check(page);
  await expect(verdict(page)).toHaveText("equivalent");
});

test("a program runs and is explained", async ({ page, a }) => {
  await a.press("Run");
  await expect(a.part(".headline")).toHaveText("12");
  await a.press("Explain");
  await expect(a.part(".output")).toContainText("x1 * x2");

  await a.load("sub-partial.s");
  await a.press("Run");
  await expect(a.part(".headline")).toHaveText("undefined");
  await page.locator("#inputs").fill("-1");
  await a.press("Run");
  await expect(a.part(".output")).toContainText("natural number");
});

test("the keyboard runs, sets breakpoints, steps and checks", async ({ page, a }) => {
  await a.type("LOOP X1\n  Y <- Y + X2\nEND");
  for (const key of ["ArrowUp", "F9", "ControlOrMeta+Enter"]) await page.keyboard.press(key);
  await expect(a.part(".headline")).toHaveText("12");

  for (const key of ["Tab", "Tab", "Enter", "PageDown", "PageDown"]) await page.keyboard.press(key);
  await expect(a.part(".position")).toContainText("after 3 steps: line 2 is next");
  await page.keyboard.press("PageUp");
  await expect(a.part(".position")).toContainText("after 1 step: line 2 is next");
  for (const key of ["ArrowRight", "ArrowRight", "ArrowLeft"]) await page.keyboard.press(key);
  await expect(a.part(".position")).toContainText("after 2 steps: line 1 is next");

  await page.keyboard.press("ControlOrMeta+Shift+Enter");
  await expect(verdict(page)).toHaveText("equivalent");
});

test("an edit clears old results, and survives a reload", async ({ page, a }) => {
  await check(page);
  await a.press("Debug");
  await expect(verdict(page)).toBeVisible();
  await a.type("Y <- 77");
  await expect(verdict(page)).toBeHidden();
  await expect(a.part(".debugger")).toBeHidden();
  await page.reload();
  await expect(a.part(".cm-content")).toHaveText("Y <- 77");
});

test("an error is marked in place, after text that is not ASCII", async ({ a }) => {
  await a.type("# 𝒮 ≠ ←\nY ← nonesuch(X)");
  await expect(a.part(".cm-lintRange-error")).toContainText("nonesuch");
  await expect(a.part(".cm-lintRange-error")).not.toContainText("←");
});

test("markup in a program stays text", async ({ page, a }) => {
  const markup = `<script>alert("a")</script><img src=x onerror='alert(1)'>`;
  await a.type(`GOTO /* ${markup} */ E`);
  await a.press("Debug");
  await expect(a.part(".node.current")).toContainText('<script>alert("a")</script>');
  await a.type(`Y <- ${markup}`);
  await a.press("Run");
  await expect(a.part(".output")).toContainText(markup);
  await expect(page.locator("main script, main img:not(.cm-widgetBuffer)")).toHaveCount(0);
});

test("Undo after a reload does not take the work away", async ({ page, a }) => {
  await a.type("Y <- 77");
  await page.reload();
  await a.part(".cm-content").press("ControlOrMeta+z");
  await page.reload();
  await expect(a.part(".cm-content")).toHaveText("Y <- 77");
});

test("two tabs keep their own texts, and a closed one's can be had back", async ({
  page,
  a,
  address,
}) => {
  await a.type("Y <- 1111");
  const tab = await page.context().newPage();
  await tab.goto(address);
  const other = tab.locator("#left .cm-content");
  await expect(other).toHaveText("Y <- 1111");
  await other.fill("Y <- 2222");
  await page.reload();
  await expect(a.part(".cm-content")).toHaveText("Y <- 1111");
  await tab.close();
  await a.type("Y <- 3333");
  const drafts = page.getByLabel("Earlier work");
  await drafts.focus();
  await drafts.selectOption({ label: await drafts.getByText("Y <- 2222").innerText() });
  await expect(a.part(".cm-content")).toHaveText("Y <- 2222");
});

test("the texts that the first release saved are opened", async ({ page, a, b }) => {
  await page.evaluate(() => {
    sessionStorage.clear();
    Object.assign(localStorage, { "simeq.A": "Y <- 5", "simeq.B": "Y <- 6" });
  });
  await page.reload();
  await expect(a.part(".cm-content")).toHaveText("Y <- 5");
  await expect(b.part(".cm-content")).toHaveText("Y <- 6");
});

test("Enter in Inputs runs both, and other inputs clear the results", async ({ page, a, b }) => {
  const inputs = page.locator("#inputs");
  await inputs.fill("6 7");
  await inputs.press("Enter");
  for (const pane of [a, b]) await expect(pane.part(".headline")).toHaveText("42");
  await inputs.fill("6 8");
  await expect(page.locator(".headline")).toHaveCount(0);
});

test("Test runs the lines of the text", async ({ a }) => {
  await a.type("# test: 2 -> 4;  3 -> 6\nY <- X * X");
  await a.press("Test");
  await expect(a.part(".headline")).toHaveText("1 of 2 passed");
  await expect(a.part(".output")).toContainText("line 1, on 3: expected 6, got 9");
});

test("a derivation is unfolded, equation by equation and call by call", async ({ page, a }) => {
  await a.type("f(x, 0) = x\nf(x, y + 1) = f(x, y) + 1");
  await page.locator("#inputs").fill("3 1");
  await a.press("Debug");
  await expect(a.part(".cm-line.current")).toContainText("f(x, y + 1)");
  await a.press("Step");
  await expect(a.part(".cm-line.current")).toContainText("f(x, 0) = x");
  await a.press("Continue");
  await expect(a.part(".chain li")).toHaveText(["f(3, 1)", "= f(3, 0) + 1", "= 3 + 1", "= 4"]);
  await expect(a.part(".position")).toContainText("halted with 4");
  await expectAccessible(page);
  await photograph(page, "derivation");

  await a.type("g(x, z) = z * z >= x\nf(x, y) = mu z [g(x, z)]");
  await a.press("Debug");
  await a.press("Continue");
  await expect(a.part(".chain .inner")).toHaveText(["g(3, 0) = 0", "g(3, 1) = 0", "g(3, 2) = 1"]);
});

test("the settings reach the reader and the check", async ({ page, a, b }) => {
  await a.type("x1 / x2");
  await b.type("WHILE n >= k DO\n n <- n - k\n q <- q + 1\nEND\n# simeq: --inputs n,k");
  await set(page, "output", "q");
  await check(page);
  await expect(verdict(page)).toHaveText("different");
  await set(page, "assume", "x2 > 0");
  await expect(verdict(page)).toBeHidden();
  await check(page);
  await expect(verdict(page)).toHaveText("equivalent");
  await expect(page.locator("#comparison")).toContainText("where x2 > 0");
});

test("Stop ends long work, and the next question is answered", async ({ page, a, b }) => {
  await a.type("WHILE X > 1 DO\n X <- X / 2 + X % 2 * (X * 5 / 2 + 2)\nEND");
  await b.type("Y <- 0");
  await page.getByRole("button", { name: "Check" }).click();
  await page.getByRole("button", { name: "Stop" }).click();
  await expect(page.locator("#comparison")).toContainText("Stopped.");
  await b.press("Run");
  await expect(b.part(".headline")).toHaveText("0");
});

test("files are opened and saved", async ({ page, a }) => {
  const open = (name: string, buffer: Buffer): Promise<void> =>
    a.part("[type=file]").setInputFiles({ name, mimeType: "text/plain", buffer });
  await open("mine.loop", Buffer.from("\uFEFFY ← X1 + 5", "utf16le"));
  await expect(a.part(".cm-content")).toHaveText("Y ← X1 + 5");
  const saving = page.waitForEvent("download");
  await a.press("Save");
  const saved = await saving;
  expect(saved.suggestedFilename()).toBe("mine.loop");
  expect(await readFile(await saved.path(), "utf8")).toBe("Y ← X1 + 5");

  await open("scan.pdf", Buffer.from("%PDF\0\0\x01"));
  await expect(a.part(".output")).toContainText("scan.pdf is not a text file");
  await expect(a.part(".cm-content")).toHaveText("Y ← X1 + 5");
});

test("each sample of the syntax help adds its inputs", async ({ page, a }) => {
  const samples = await page.locator(".samples pre").allTextContents();
  expect(samples.length).toBeGreaterThan(4);
  for (const sample of samples) {
    await a.type(sample);
    await a.press("Run");
    await expect(a.part(".headline")).toHaveText("7");
  }
});

for (const [name, width, colorScheme, paper] of [
  ["light", 1200, "light", "rgb(255, 255, 255)"],
  ["dark", 1200, "dark", "rgb(27, 33, 43)"],
  ["phone", 360, "light", "rgb(255, 255, 255)"],
] as const) {
  test(`the page fits: ${name}`, async ({ page, a, b }) => {
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ colorScheme });
    await a.load("mul-aliased.s");
    await check(page);
    await page.getByRole("button", { name: "Debug this input" }).click();
    for (const pane of [a, a, a, b, b]) await pane.press("Step");
    await expect(a.part(".position")).toContainText("after 3 steps");
    await expect(b.part(".node.current")).toHaveText("Y <- Y + 1");
    await expect(page.locator(".chart svg")).toBeVisible();

    await expect(a.region).toHaveCSS("background-color", paper);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    await photograph(page, name);
    for (const summary of await page.locator("summary").all()) await summary.click();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    await expectAccessible(page);
    await photograph(page, `${name}-open`);
  });
}
