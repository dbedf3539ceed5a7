// Writes the static site. `scripts/site` builds simeq's WebAssembly, and then calls this with the
// site's folder and that file.

import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { argv } from "node:process";
import { gzipSync } from "node:zlib";

import { build } from "esbuild";

const [folder = "", module = ""] = argv.slice(2);
const Z3 = "node_modules/z3-solver/build";

/** A static host sends no policy, so the page has its own. CodeMirror adds styles. */
const POLICY = `default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'; \
style-src 'self' 'unsafe-inline'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'`;

const page = readFileSync("index.html", "utf8")
  .replace("<html", '<html data-engine="wasm"')
  .replace("<title>", `<meta http-equiv="Content-Security-Policy" content="${POLICY}" />\n<title>`);
writeFileSync(join(folder, "index.html"), page);
copyFileSync("style.css", join(folder, "style.css"));

const options = { bundle: true, minify: true, target: "es2022", outdir: folder };
await build({ ...options, entryPoints: { playground: "src/main.ts" }, format: "esm" });
await build({ ...options, entryPoints: { worker: "src/worker.ts" }, format: "iife" });

copyFileSync(module, join(folder, "simeq.wasm"));
copyFileSync(`${Z3}/z3-built.js`, join(folder, "z3.js"));
// Many hosts would send all its 35 MB as they are.
writeFileSync(join(folder, "z3.wasm.gz"), gzipSync(readFileSync(`${Z3}/z3-built.wasm`)));

const corpus = readdirSync("../corpora", { recursive: true, encoding: "utf8" });
const examples = corpus
  .filter((path) => /^[^.][^/]*\/[^.]/.test(path))
  .sort()
  .map((path) => ({ path: `corpora/${path}`, text: readFileSync(`../corpora/${path}`, "utf8") }));
writeFileSync(join(folder, "examples.json"), JSON.stringify(examples));
