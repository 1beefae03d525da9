// Starts one of the bundles. Claude Code's own installer runs no build, so there the first start builds them.
const { existsSync } = require("node:fs");

const [name] = process.argv.splice(2, 1);
const bundle = `${__dirname}/dist/${name}.cjs`;

// The newest part of Node that the bundles need.
if (!process.getBuiltinModule) require("./old-node.cjs").runOnNewerNode(name, process.argv.slice(2));
else if (existsSync(bundle)) require(bundle);
else import("./scripts/first-build.js").then(({ buildThenRun }) => buildThenRun(name, () => require(bundle)));
