// Plain JavaScript, because it runs before anything is built.
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { build } from "esbuild";

const root = join(import.meta.dirname, "..");

const PLAIN = {
  cli: "src/doors/cli/main.ts",
  "session-end": "src/doors/hooks/session-end.ts",
  board: "src/doors/cli/board-main.ts",
  width: "statusline/width.ts",
  daemon: "statusline/daemon.ts",
  "opencode-plugin": "src/doors/agents/opencode-plugin.ts",
};

/** Somebody waits for these. Each becomes `NAME.js`, its bytecode, and a `NAME.cjs` that loads the two. */
const PRECOMPILED = {
  program: "src/doors/cli/program.ts",
  brief: "src/doors/cli/brief-main.ts",
  "job-list": "src/doors/cli/job-list-main.ts",
  sync: "src/doors/cli/sync-main.ts",
  hook: "src/doors/hooks/main.ts",
  agent: "src/doors/agents/main.ts",
  mcp: "src/doors/mcp/main.ts",
  statusline: "statusline/line.ts",
};

/** @type {import("esbuild").BuildOptions} */
const OPTIONS = {
  absWorkingDir: root,
  // Node starts a CommonJS file some 10 ms sooner than a module.
  format: "cjs",
  define: { "import.meta.dirname": "__dirname", "import.meta.filename": "__filename", "import.meta.url": "__filename" },
  platform: "node",
  mainFields: ["module", "main"],
  target: "node20.19",
  bundle: true,
  minify: true,
  // A dynamic import becomes a require, which spares starting the module loader.
  supported: { "dynamic-import": false },
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
};

/** @param {string} outdir */
export async function bundle(outdir) {
  const names = Object.keys(PRECOMPILED);
  const loaders = Object.fromEntries(names.map((name) => [name, "src/doors/load-bytecode.ts"]));
  const builds = await Promise.all([
    build({ ...OPTIONS, outdir, entryPoints: { ...PLAIN, ...loaders }, outExtension: { ".js": ".cjs" } }),
    build({
      ...OPTIONS,
      outdir,
      entryPoints: PRECOMPILED,
      banner: { js: "(function (require, __filename, __dirname) {" },
      footer: { js: "})" },
    }),
  ]);
  for (const name of names) precompile(outdir, name);
  chmodSync(join(outdir, "cli.cjs"), 0o755);
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile?.inputs ?? {}));
  writeFileSync(join(outdir, "THIRD-PARTY.txt"), licences(inputs));
}

/**
 * Bytecode suits only the Node that made it, so its name says which that was.
 * @param {string} outdir
 * @param {string} name
 */
function precompile(outdir, name) {
  const stem = join(outdir, name);
  for (const old of readdirSync(outdir)) if (old.startsWith(`${name}.v`)) rmSync(join(outdir, old));
  setFlagsFromString("--no-lazy");
  const script = new Script(readFileSync(`${stem}.js`, "utf8"), { filename: `${name}.js` });
  setFlagsFromString("--lazy");
  writeFileSync(`${stem}.${process.version}-${process.platform}-${process.arch}`, script.createCachedData());
}

/**
 * The licence of every package that went into a bundle.
 * @param {string[]} inputs
 * @returns {string}
 */
function licences(inputs) {
  const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const texts = [...packages].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));
    const file = readdirSync(join(root, folder)).find((candidate) => /^licen[cs]e/i.test(candidate));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(root, folder, file), "utf8").trim() : ""}\n`;
  });
  return texts.join(`\n${"-".repeat(72)}\n\n`);
}
