// npm runs this after `npm ci`, before `npm pack`, and in the clone that it makes for a git URL.
import { execFileSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "..");
const { npm_execpath: npm, npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: isInnerInstall } = process.env;

// With --global, npm takes the clone for a global package too: it installs none of the build's dependencies there…
if (npm && !existsSync(join(root, "node_modules/esbuild"))) {
  const local = ["--global=false", "--location=project", `--prefix=${root}`];
  execFileSync(process.execPath, [npm, "ci", ...local, "--ignore-scripts", "--no-audit"], {
    cwd: root,
    stdio: ["ignore", 2, 2],
  });
}

await import("./build.js");

// …and leaves a link to the clone, which it is about to delete, where the package should go.
const installed = prefix && join(prefix, process.platform === "win32" ? "" : "lib", "node_modules/handover");
if (
  !isInnerInstall &&
  installed &&
  root.includes("git-clone") &&
  lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink() &&
  realpathSync(installed) === realpathSync(root)
) {
  unlinkSync(installed);
  mkdirSync(installed);
}
