// Built once for each precompiled bundle, under that bundle's name. Node 20 has no compile cache of its own.
import { existsSync, readFileSync } from "node:fs";
import { Script } from "node:vm";

const stem = import.meta.filename.slice(0, -".cjs".length);
const bytecode = `${stem}.${process.version}-${process.platform}-${process.arch}`;

// Without bytecode, or with some that does not suit it, V8 compiles the source.
new Script(readFileSync(`${stem}.js`, "utf8"), {
  filename: `${stem}.js`,
  cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
}).runInThisContext()(require, import.meta.filename, import.meta.dirname);
