// Runs on a Node that is too old for the bundles, and perhaps before they are built, so it uses nothing from src/.
const { spawn } = require("node:child_process");
const { existsSync, readFileSync, realpathSync } = require("node:fs");
const { homedir } = require("node:os");
const { join } = require("node:path");

/** The Node that an installation recorded, unless that is the one running. */
function recordedNode() {
  const config = process.env.CLAUDE_CONFIG_DIR || join(homedir(), ".claude");
  const state = process.env.HANDOVER_HOME || join(config, "handover");
  const node = [__dirname, join(config, "skills/handover"), join(state, "runtime")]
    .map((folder) => join(folder, "node-path"))
    .flatMap((record) => (existsSync(record) ? readFileSync(record, "utf8").split("\n") : []))
    .find((path) => existsSync(path));
  return node && realpathSync(node) !== realpathSync(process.execPath) ? node : undefined;
}

/**
 * Says why nothing runs, in the form that the caller reads.
 * @param {string | undefined} name
 * @param {string[]} args
 */
function refuse(name, args) {
  const detail = `Node ${process.versions.node} is too old: Handover wants 20.19 or later, and of Node 22 at least 22.3`;
  const remedy = "Install a newer Node, and run `handover install` with it.";
  const message = `${detail}. ${remedy}`;
  if (name === "hook") return console.log(JSON.stringify({ systemMessage: message }));
  process.exitCode = 1;
  const isJson = args.includes("--json");
  if (args[0] === "doctor") {
    const checks = [{ name: "node", state: "fail", detail, remedy }];
    return console.log(isJson ? JSON.stringify({ checks }) : `fail  node  ${detail}\n            → ${remedy}`);
  }
  if (isJson) console.log(JSON.stringify({ error: message }));
  console.error(`handover: ${message}`);
}

/**
 * @param {string | undefined} name
 * @param {string[]} args
 */
exports.runOnNewerNode = (name, args) => {
  const node = recordedNode();
  if (!node) return refuse(name, args);
  const child = spawn(node, [join(__dirname, "launch.cjs"), String(name), ...args], {
    stdio: "inherit",
    windowsHide: true,
    env: { ...process.env, HANDOVER_OLD_NODE: process.versions.node },
  });
  for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM"])) process.on(signal, () => child.kill(signal));
  child.on("error", () => refuse(name, args)).on("exit", (code) => process.exit(code ?? 1));
};
