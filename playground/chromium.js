// How the tests and the benchmark start the system's Chromium.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { env } from "node:process";

const names = ["chromium", "chromium-browser", "google-chrome"];
const folders = (env.PATH ?? "").split(delimiter);
const paths = names.flatMap((name) => folders.map((folder) => join(folder, name)));
const executablePath = env.CHROMIUM ?? paths.find((path) => existsSync(path));
if (!executablePath) throw new Error("Chromium is not on the PATH; install it, or set CHROMIUM");

export const LAUNCH = { executablePath, args: ["--disable-gpu", "--disable-quic"] };
