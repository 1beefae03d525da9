// Starts one of the bundles. Claude Code's own installer runs no build, so there the first start builds them.
const { existsSync } = require("node:fs");

const [name] = process.argv.splice(2, 1);
const bundle = `${__dirname}/dist/${name}.cjs`;

if (existsSync(bundle)) require(bundle);
else import("./scripts/first-build.js").then(({ buildThenRun }) => buildThenRun(name, () => require(bundle)));
