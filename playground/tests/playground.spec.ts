import { expect } from "@playwright/test";

import { check, test, verdict } from "./fixtures";

test("a counterexample opens in both debuggers", async ({ page, a, b }) => {
  await a.load("copy-buggy.s");
  await b.load("copy.loop");
  await check(page);
  await expect(verdict(page)).toHaveText("different");
  await expect(page.locator(".chart .differs")).toHaveCount(1);

  await page.getByRole("button", { name: "Debug this input" }).click();
  await expect(page.getByLabel("Inputs")).toHaveValue("0");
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
  await page.getByLabel("Inputs").fill("-1");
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

// The pictures are left in test-results/, for a person to look at.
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
    await page.screenshot({ path: `test-results/${name}.png`, fullPage: true });
  });
}
