import { isAbsolute, join, relative, resolve, sep } from "node:path";

/** What `os.homedir` gives, without the millisecond that loading its module costs each redraw of the statusline. */
export function homeDir(): string {
  const variable = process.platform === "win32" ? "USERPROFILE" : "HOME";
  return process.env[variable] || process.getBuiltinModule("node:os").homedir();
}

export function claudeDir(): string {
  return resolve(process.env.CLAUDE_CONFIG_DIR || join(homeDir(), ".claude"));
}

export function userStateDir(): string {
  return resolve(process.env.HANDOVER_HOME || join(claudeDir(), "handover"));
}

/** `path` from `folder` with forward slashes, or `undefined` if it lies outside. Links are not followed. */
export function relativeInside(folder: string, path: string): string | undefined {
  const inner = relative(folder, resolve(folder, path));
  const escapes = inner === ".." || inner.startsWith(`..${sep}`) || isAbsolute(inner);
  return escapes ? undefined : inner.split(sep).join("/");
}

/** Whether a path of the project is this one or lies below it. It compares text, and asks no file system. */
export function isWithin(folder: string, path: string): boolean {
  return `${path}/`.startsWith(`${folder}/`);
}

/** The folder itself, then each parent up to the root. */
export function* upwards(folder: string): Generator<string> {
  yield folder;
  const parent = resolve(folder, "..");
  if (parent !== folder) yield* upwards(parent);
}
