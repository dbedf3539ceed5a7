// What only the static site has.

import { gzipSync } from "node:zlib";

import { expect } from "@playwright/test";

import { check, set, test, verdict } from "./fixtures";

test("simeq's own WebAssembly is at most 3 MB compressed", async ({ request, address }) => {
  const module = await (await request.get(`${address}simeq.wasm`)).body();
  expect(module.subarray(1, 4).toString()).toBe("asm");
  expect(gzipSync(module).length).toBeLessThan(3_000_000);
});

test("without Z3 it proves less, and says so", async ({ page, a, b }) => {
  let requests = 0;
  await page.context().route("**/z3.*", (route) => {
    requests++;
    return route.abort();
  });
  await a.type("Y <- X1 * X2");
  await check(page);
  await expect(verdict(page)).toHaveText("equivalent");

  await a.type("sqrt(x1 + 0 * x2) + gcd(x1, x2)");
  await b.type(
    "Z2 <- X1\nLOOP X1 + X2\nZ++\nIF Z | X1 and Z | X2 THEN Y <- Z END\nEND\nY <- Y + sqrt(Z2)",
  );
  await set(page, "timeout", "2");
  await check(page);
  await expect(verdict(page)).toHaveText(/agree|unknown/);
  await expect(page.locator("#comparison")).toContainText("Z3 could not be started");
  expect(requests).toBeGreaterThan(0);
});

test("running out of stack gives unknown, and the next run works", async ({ a }) => {
  const calls = Array.from(
    { length: 30_000 },
    (_, n) => `f${String(n + 1)}(x) = f${String(n)}(x) + 1\n`,
  );
  const buffer = Buffer.from(`f0(x) = x\n${calls.join("")}`);
  await a.part("[type=file]").setInputFiles({ name: "deep.pr", mimeType: "text/plain", buffer });
  await expect(a.part(".cm-content")).toContainText("(x) + 1");
  await a.press("Run");
  await expect(a.part(".headline")).toHaveText("unknown");
  await expect(a.part(".output")).toContainText("the stack or the memory ran out");
  await a.type("Y <- X1 + X2");
  await a.press("Run");
  await expect(a.part(".headline")).toHaveText("7");
});
