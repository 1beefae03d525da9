import { MB, SECOND } from "#core/text/units.ts";

/** For the rare question that reading the document must ask git. `undefined` if git says no. */
export function tryGitSync(cwd: string, args: readonly string[], input?: string): Buffer | undefined {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR)$/.test(name),
  );
  const ours = { GIT_OPTIONAL_LOCKS: "0", GIT_LITERAL_PATHSPECS: "1", GIT_TERMINAL_PROMPT: "0" };
  // Windows would otherwise prefer a git.exe that a cloned repository has in its root.
  if (process.platform === "win32") process.env.NoDefaultCurrentDirectoryInExePath = "1";
  const { status, stdout } = process.getBuiltinModule("node:child_process").spawnSync("git", args, {
    cwd,
    input,
    env: { ...Object.fromEntries(inherited), ...ours },
    maxBuffer: 256 * MB,
    timeout: 10 * SECOND,
    windowsHide: true,
  });
  return status === 0 ? stdout : undefined;
}
