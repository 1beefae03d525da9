import { posix, win32 } from "node:path";
import { homeDir } from "#core/platform/paths.ts";

/** Stands for arguments that only the running shell would know. */
export const UNKNOWN = "$?";

/** A file or a folder, or what matches a pattern below that folder. */
export interface Target {
  path: string;
  pattern?: string;
}

/** The system's path for a name in a command. Git Bash calls `C:\Users` `/c/Users`. */
export function resolvePath(cwd: string, name: string, platform: NodeJS.Platform = process.platform): string {
  if (platform !== "win32") return posix.resolve(cwd, name);
  const native = (path: string) =>
    path.replace(/^(?:\/cygdrive)?\/([a-z])(?:\/|$)/i, (_, drive: string) => `${drive.toUpperCase()}:/`);
  return win32.resolve(native(cwd), native(name));
}

const HOME = /^(?:~|\$HOME|\$\{HOME\}|\$env:USERPROFILE)(?=\/|$)/;
const HERE = /^(?:\$PWD|\$\{PWD\}|\$\(pwd\))(?=\/|$)/;
const expand = (name: string): string => name.replace(HOME, homeDir).replace(HERE, ".");

/** A folder that only the shell knows is taken to be this one. */
export function changeFolder(cwd: string, to: string, platform?: NodeJS.Platform): string {
  const name = expand(to);
  return /[$`]|^-$/.test(name) ? cwd : resolvePath(cwd, name, platform);
}

/** What an operand stands for. A variable may stand for anything, and `{a,b}` and `[ab]` are read as a star. */
export function targetOf(cwd: string, operand: string, platform?: NodeJS.Platform): Target {
  const name = expand(operand);
  const open = name.search(/[*?[{$`]/);
  if (open === -1) return { path: resolvePath(cwd, name, platform) };
  const start = name.lastIndexOf("/", open) + 1;
  const pattern = name
    .slice(start)
    .replace(/[^/]*(?:[$`]|\{(?:\}|[^{}]*\/)).*/s, "**")
    .replace(/\[[^[\]]*\]|\{[^{}]*\}/g, "*");
  return { path: resolvePath(cwd, name.slice(0, start) || ".", platform), pattern };
}

/** Whether a pattern matches a path or a folder above it. Past a `**`, the pattern's last name may match at any depth. */
export function matchesPattern(pattern: string, names: readonly string[]): boolean {
  const parts = pattern.split("/").filter(Boolean);
  const deep = parts.findIndex((part) => part.includes("**"));
  const fixed = deep === -1 ? parts : parts.slice(0, deep);
  // A shell's star passes over hidden files.
  const fits = (part: string, name = "") =>
    name !== "" && (part[0] === "." || name[0] !== ".") && matchesName(part, name);
  if (!fixed.every((part, at) => fits(part, names[at]))) return false;
  return deep === -1 || names.slice(deep).some((name) => name !== "" && matchesName(parts.at(-1) ?? "", name));
}

/** By hand, since a regular expression with many stars can take for ever. */
function matchesName(pattern: string, name: string): boolean {
  let [at, star, resume] = [0, -1, 0];
  for (let index = 0; index < name.length; ) {
    if (pattern[at] === "*") [star, resume] = [++at, index];
    else if (pattern[at] === "?" || pattern[at] === name[index]) [at, index] = [at + 1, index + 1];
    else if (star === -1) return false;
    else [at, index] = [star, ++resume];
  }
  return /^\**$/.test(pattern.slice(at));
}
