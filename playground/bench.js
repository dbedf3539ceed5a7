// Times Check on the static site, for `scripts/bench`. Stdin has the pairs of texts as JSON, and
// stdout gets the verdict and the seconds of each. Usage: node bench.js ADDRESS with-z3|without-z3

import { readFileSync } from "node:fs";
import { performance } from "node:perf_hooks";
import { argv, stdout } from "node:process";

import { chromium } from "@playwright/test";

import { LAUNCH } from "./chromium.js";

const [address = "", mode] = argv.slice(2);
/** @type {unknown} */
const pairs = JSON.parse(readFileSync(0, "utf8"));
const browser = await chromium.launch(LAUNCH);
const page = await browser.newPage();
if (mode === "without-z3") await page.context().route("**/z3.*", (route) => route.abort());
await page.goto(address);

const results = [];
for (const texts of /** @type {string[][]} */ (pairs)) {
  for (const [side, text] of texts.entries()) {
    await page.locator(".cm-content").nth(side).press("ControlOrMeta+a");
    await page.keyboard.insertText(text);
  }
  const started = performance.now();
  await page.locator("#check").click();
  const output = page.locator('#comparison .output[aria-busy="false"]');
  const words = await output.innerText({ timeout: 120_000 });
  results.push({ words, seconds: (performance.now() - started) / 1000 });
}
stdout.write(JSON.stringify(results));
await browser.close();
