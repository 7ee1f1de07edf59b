// Python, off the page's thread. The page stops it by ending this worker.

let manifest, pyodide, kernel;
const network = fetch.bind(self);
const installed = new Set();
const tell = (message) => postMessage(message);

// Each file's address holds its hash, so a stored copy is never out of date.
const stored = Promise.resolve().then(() => caches.open("macrobook-live")).catch(() => null);

// A promise for each file.
function download(title, files) {
  const total = files.reduce((sum, file) => sum + file.size, 0);
  let [done, told] = [0, 0];
  function count(bytes) {
    done += bytes;
    if (done < total && performance.now() - told < 100) return;
    told = performance.now();
    tell({ kind: "loading", title, done, total });
  }
  count(0);
  return files.map((file) => downloadOne(file, count));
}

async function downloadOne({ url, size }, count) {
  const name = url.split("/").pop();
  const cache = await stored;
  const kept = await cache?.match(url).catch(() => null);
  const reply = kept ?? (await network(url).catch(() => null));
  if (!reply) throw new Error(`${name} could not be fetched. Are you offline?`);
  if (!reply.ok) {
    throw new Error(`the site answered ${reply.status} for ${name}. Try reloading the page.`);
  }
  const parts = [];
  const reader = reply.body.getReader();
  for (let part; !(part = await reader.read()).done; count(part.value.length)) parts.push(part.value);
  const whole = new Blob(parts);
  if (whole.size !== size) {
    await cache?.delete(url);
    throw new Error(`${name} arrived damaged. Try again.`);
  }
  if (!kept) await cache?.put(url, new Response(whole)).catch(() => {}); // the disk may be full
  return whole.arrayBuffer();
}

async function forgetOlderEditions() {
  const cache = await stored;
  const files = [...manifest.python, manifest.book, ...manifest.libraries, ...manifest.data];
  const current = new Set(files.map((file) => file.url));
  for (const { url } of (await cache?.keys()) ?? []) {
    if (url.startsWith(new URL("..", location.href).href) && !current.has(url)) await cache.delete(url);
  }
}

function unpack({ url }, content) {
  pyodide.unpackArchive(content, "zip", { extractDir: pyodide.runPython("__import__('site').getsitepackages()[0]") });
  pyodide.runPython("__import__('importlib').invalidate_caches()");
  installed.add(url);
}

async function install(modules) {
  for (const library of manifest.libraries) {
    if (installed.has(library.url) || !library.imports.some((name) => modules.includes(name))) continue;
    unpack(library, await download(library.title, [library])[0]);
    tell({ kind: "loaded" });
  }
}

// This needs none of the libraries, so it does not wait for them.
async function boot([wasm, library]) {
  if (!WebAssembly.validate(wasm)) throw new Error("this browser is too old. Try a newer one.");
  // Pyodide asks for the two files that we already hold.
  self.fetch = async (url) =>
    new Response(`${url}`.endsWith(".wasm") ? wasm : library, { headers: { "Content-Type": "application/wasm" } });
  const { runtime, lock } = manifest;
  const [{ loadPyodide }, core] = await Promise.all([import(`${runtime}pyodide.js`), import(`${runtime}pyodide.asm.js`)]);
  pyodide = await loadPyodide({ createPyodideModule: core.default, indexURL: runtime, lockFileContents: lock, packageBaseUrl: runtime });
  self.fetch = network;
}

const methods = {
  async start(given) {
    manifest = given;
    if (!self.WebAssembly) throw new Error("this browser has WebAssembly turned off.");
    const usual = manifest.libraries.filter(({ title }) => ["NumPy", "Matplotlib"].includes(title));
    const files = [manifest.book, ...usual];
    const [wasm, library, ...others] = download("Python, NumPy and Matplotlib", [...manifest.python, ...files]);
    const arrived = Promise.all([wasm, library, ...others]).then(() => tell({ kind: "starting" }));
    await Promise.all([arrived, Promise.all([wasm, library]).then(boot)]);
    const contents = await Promise.all(others);
    files.forEach((file, index) => unpack(file, contents[index]));
    if (manifest.data.length) {
      // The page's own files go where its cells look for them: in the working folder.
      pyodide.unpackArchive(await download("this page's data", manifest.data)[0], "zip");
    }
    const { Kernel } = pyodide.pyimport("booktools.live.kernel.main");
    kernel = Kernel((text) => tell(JSON.parse(text)), manifest.key, JSON.stringify(manifest.libraries));
    forgetOlderEditions().catch(() => {});
  },

  read: (cells) => JSON.parse(kernel.read(JSON.stringify(cells))),

  needs: () => JSON.parse(kernel.needs()),

  svg: (index, ticket) => kernel.svg(index, ticket),

  write: (name, bytes) => pyodide.FS.writeFile(name, new Uint8Array(bytes)),

  // The package imports some libraries only when it needs them. The cell then runs again, which is
  // safe because a run that fails leaves nothing behind.
  async run(index, imports) {
    await install(imports);
    for (let tries = 0; tries <= manifest.libraries.length; tries++) {
      const { ran, absent } = JSON.parse(kernel.run(index));
      if (!absent) return { ran, memory: pyodide._module.HEAP8.length };
      tell({ kind: "again" });
      await install([absent]);
    }
    throw new Error("a library was loaded, but cannot be imported.");
  },
};

onmessage = async ({ data: { method, args } }) => {
  try {
    tell({ kind: "done", result: await methods[method](...args) });
  } catch (error) {
    tell({ kind: "failed", crashed: !!error.pyodide_fatal_error, text: `${error.message ?? error}`.trim().split("\n").pop() });
  }
};
