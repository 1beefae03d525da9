// Plain JavaScript, because it runs before anything is built.
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { Module } from "node:module";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { build } from "esbuild";

const root = join(import.meta.dirname, "..");

const ENTRY_POINTS = {
  cli: "src/cli/main.ts",
  program: "src/cli/program.ts",
  brief: "src/cli/brief-main.ts",
  hook: "src/hooks/main.ts",
  "session-end": "src/hooks/session-end.ts",
  mcp: "src/mcp/main.ts",
  statusline: "statusline/line.ts",
  width: "statusline/width.ts",
  daemon: "statusline/daemon.ts",
};

/** @param {string} outdir */
export async function bundle(outdir) {
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: ENTRY_POINTS,
    outdir,
    // Node starts a CommonJS file some 10 ms sooner than a module.
    format: "cjs",
    outExtension: { ".js": ".cjs" },
    define: { "import.meta.dirname": "__dirname", "import.meta.filename": "__filename" },
    platform: "node",
    mainFields: ["module", "main"],
    target: "node20.19",
    bundle: true,
    minifyWhitespace: true,
    minifySyntax: true,
    // A dynamic import becomes a require, which spares starting the module loader.
    supported: { "dynamic-import": false },
    legalComments: "none",
    metafile: true,
    logLevel: "warning",
  });
  chmodSync(join(outdir, "cli.cjs"), 0o755);
  precompile(outdir, "hook.cjs");
  writeFileSync(join(outdir, "THIRD-PARTY.txt"), licences(Object.keys(metafile.inputs)));
}

/**
 * Leaves bytecode for `launch.cjs`, which takes a sixth off a session's start. It suits only this Node.
 * @param {string} outdir
 * @param {string} name
 */
function precompile(outdir, name) {
  const filename = join(outdir, name);
  for (const old of readdirSync(outdir)) if (old.startsWith(`${name}.`)) rmSync(join(outdir, old));
  setFlagsFromString("--no-lazy");
  const script = new Script(Module.wrap(readFileSync(filename, "utf8")), { filename });
  setFlagsFromString("--lazy");
  writeFileSync(`${filename}.${process.version}-${process.platform}-${process.arch}`, script.createCachedData());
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
