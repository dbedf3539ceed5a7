import { defineConfig } from "@playwright/test";

import { LAUNCH } from "./chromium.js";

export default defineConfig({
  // The same page, with each of the two things that can be behind it.
  projects: [{ name: "serve", testIgnore: "site.spec.ts" }, { name: "site" }],
  testDir: "tests",
  reporter: "list",
  workers: 1,
  forbidOnly: Boolean(process.env.CI),
  // Generous, so that a loaded machine passes too.
  timeout: 180_000,
  expect: { timeout: 60_000 },
  use: {
    viewport: { width: 1200, height: 800 },
    launchOptions: LAUNCH,
  },
});
