import { win32 } from "node:path";

export interface Machine {
  platform: NodeJS.Platform;
  env: NodeJS.ProcessEnv;
  exists(path: string): boolean;
}

/** How the client would start a statusline: in `sh`, and on Windows in Git Bash or, without it, in PowerShell. */
export function inClientShell(command: string, { platform, env, exists }: Machine): [file: string, args: string[]] {
  if (platform !== "win32") return ["/bin/sh", ["-c", command]];
  const find = (paths: string[]) => paths.find((path) => win32.isAbsolute(path) && exists(path));
  const onPath = (name: string) =>
    find((env.PATH ?? env.Path ?? "").split(";").map((folder) => win32.join(folder.replaceAll('"', ""), name)));

  // The `bash.exe` on PATH may be the launcher of WSL, so Git Bash is found by way of git.
  const git = onPath("git.exe");
  const installs = [
    env.ProgramFiles && win32.join(env.ProgramFiles, "Git"),
    "C:\\Program Files\\Git",
    "C:\\Program Files (x86)\\Git",
    git && win32.join(git, "../.."),
    git && win32.join(git, "../../.."),
  ];
  const bash = find([
    env.CLAUDE_CODE_GIT_BASH_PATH ?? "",
    ...installs.map((folder) => (folder ? win32.join(folder, "bin/bash.exe") : "")),
  ]);
  if (bash) return [bash, ["-c", command]];

  const builtIn = win32.join(env.SystemRoot ?? "C:\\Windows", "System32/WindowsPowerShell/v1.0/powershell.exe");
  return [onPath("pwsh.exe") ?? builtIn, ["-NoProfile", "-NonInteractive", "-Command", command]];
}
