// Preloaded into a process under test. At its FAULT_AT-th step that writes, the process is killed, or the step fails.
// With the fault "user", the shell command in FAULT_USER runs before its FAULT_AT-th call of git instead.
const fs = require("node:fs");
const children = require("node:child_process");

const { FAULT, FAULT_AT, FAULT_MARK, FAULT_USER } = process.env;
delete process.env.NODE_OPTIONS;
const [mark, runSync] = [fs.writeFileSync, children.spawnSync];
const WRITING_GIT =
  /^(?:update-index|write-tree|hook|handover-move|commit-tree|update-ref|reset|read-tree|checkout-index|push|fetch|merge|worktree|branch|fast-import)$/;
let [steps, depth] = [0, 0];

function step(name, halfDone) {
  if (++steps !== Number(FAULT_AT)) return;
  mark(FAULT_MARK, name);
  if (FAULT === "user") return void runSync("sh", ["-c", FAULT_USER]);
  halfDone?.();
  if (FAULT === "kill") process.kill(process.pid, "SIGKILL");
  throw Object.assign(new Error(`${FAULT}: injected in ${name}`), { code: FAULT });
}

function wrap(module, name, before) {
  const real = module[name];
  module[name] = (...args) => {
    try {
      if (depth++ === 0) before(real, ...args);
      return real(...args);
    } finally {
      depth--;
    }
  };
}

function faultWrites() {
  for (const name of ["writeFileSync", "appendFileSync"]) {
    wrap(fs, name, (real, path, data, options) =>
      step(`${name} ${path}`, () => real(path, data.slice(0, data.length / 2), options)),
    );
  }
  for (const name of ["renameSync", "copyFileSync", "truncateSync", "mkdtempSync"])
    wrap(fs, name, (_, path) => step(`${name} ${path}`));
  wrap(fs, "mkdirSync", (_, path) => fs.existsSync(path) || step(`mkdirSync ${path}`));
  wrap(fs, "rmSync", (_, path) => FAULT === "kill" && fs.existsSync(path) && step(`rmSync ${path}`));
  wrap(
    children,
    "spawn",
    (_, program, args) => args.some((arg) => WRITING_GIT.test(arg)) && step(`${program} ${args.join(" ")}`),
  );
}

if (FAULT !== "user") faultWrites();
else
  for (const name of ["spawn", "spawnSync"])
    wrap(children, name, (_, program, args) => program === "git" && step(`git ${args.join(" ")}`));
