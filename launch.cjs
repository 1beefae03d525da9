// Starts one of the bundles. Claude Code's own installer runs no build, so there the first start builds them.
const { existsSync, readFileSync } = require("node:fs");

const [name] = process.argv.splice(2, 1);
const bundle = `${__dirname}/dist/${name}.cjs`;
const bytecode = `${bundle}.${process.version}-${process.platform}-${process.arch}`;

/** Node 20 has no compile cache of its own. V8 ignores bytecode that does not suit it. */
function run() {
  if (!existsSync(bytecode)) return void require(bundle);
  const source = require("node:module").wrap(readFileSync(bundle, "utf8"));
  const script = new (require("node:vm").Script)(source, { filename: bundle, cachedData: readFileSync(bytecode) });
  script.runInThisContext()({}, require, {}, bundle, `${__dirname}/dist`);
}

if (existsSync(bundle)) run();
else import("./scripts/first-build.js").then(({ buildThenRun }) => buildThenRun(name, run));
