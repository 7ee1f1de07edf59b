// Run precompile.py on the cached Pyodide. It takes the cache, a folder to fill, JSON and a folder to read.

import { readFileSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { pathToFileURL } from "node:url";

const [cache, out, job, from] = process.argv.slice(2);
const { lock, archives } = JSON.parse(job);
const { loadPyodide } = await import(pathToFileURL(join(cache, "pyodide.mjs")));
const pyodide = await loadPyodide({ indexURL: cache + sep, packageBaseUrl: cache + sep, lockFileContents: lock });
pyodide.runPython(readFileSync(new URL("precompile.py", import.meta.url), "utf8"));

for (const [target, sources] of Object.entries(archives)) {
  for (const source of sources) pyodide.FS.writeFile(source, readFileSync(join(from, source)));
  pyodide.globals.get("repack")(pyodide.toPy(sources), "packed");
  writeFileSync(join(out, target), pyodide.FS.readFile("packed"));
}
