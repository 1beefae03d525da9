import { lstatSync } from "node:fs";
import { join } from "node:path";
import { readRange } from "#core/files/read.ts";
import { unlessMissing } from "#core/platform/errors.ts";
import { DOCUMENT_PATH } from "#core/project/project.ts";
import { redact } from "#core/text/redact.ts";
import { formatBytes, KB, MB } from "#core/text/units.ts";
import type { DirtyPath } from "./status.ts";

export interface LeftOut {
  path: string;
  reason: string;
}

export interface Selection {
  included: DirtyPath[];
  leftOut: LeftOut[];
}

const SECRET_FILE =
  /^(?:\.env(?:[.-].+)?|.+\.env|\.envrc|\.dev\.vars|\.netrc|\.pgpass|\.git-credentials|id_(?:rsa|dsa|ecdsa|ed25519)(?:_\w+)?|\.?(?:credentials|secrets?)(?:\.(?:json|ya?ml|toml))?|.+\.(?:pem|key|p12|pfx|p8|ppk|jks|keystore|kdbx|tfstate))$/i;
const TEMPLATE = /[.-](?:example|sample|template|dist|defaults)(?:\.env)?$|^(?:example|sample)\.env$/i;
/** Files that are often committed, and sometimes hold a token. */
const MAY_HOLD_TOKEN = /^\.(?:npmrc|pypirc|yarnrc\.yml)$/;
const PRIVATE_KEY = /^-----BEGIN [A-Z ]{0,20}PRIVATE KEY|"private_key": ?"-----BEGIN/m;
/** The client's own files, which belong to one person and one machine. */
const CLIENT_LOCAL = /^\.claude\/(?:settings\.local\.json$|worktrees\/)/;

/** Decides which dirty paths may go into a commit or a snapshot. */
export function selectPaths(root: string, dirty: readonly DirtyPath[], maxFileMegabytes: number): Selection {
  const selection: Selection = { included: [], leftOut: [] };
  for (const entry of dirty) {
    if (entry.unstaged === "?" && (CLIENT_LOCAL.test(entry.path) || isOurTemporary(entry.path))) continue;
    const reason = reasonToLeaveOut(root, entry, maxFileMegabytes * MB);
    if (reason) selection.leftOut.push({ path: entry.path, reason });
    else selection.included.push(entry);
  }
  return selection;
}

export function isPartlyStaged({ included }: Selection): boolean {
  return included.some(({ staged, unstaged }) => staged !== "." && unstaged !== ".");
}

export function isSecretFile(path: string): boolean {
  const name = path.slice(path.lastIndexOf("/") + 1);
  return SECRET_FILE.test(name) && !TEMPLATE.test(name);
}

function isOurTemporary(path: string): boolean {
  return path.startsWith(`${DOCUMENT_PATH}.`) && path.endsWith(".tmp");
}

function reasonToLeaveOut(
  root: string,
  { path, staged, unstaged, dirtyInside }: DirtyPath,
  maxBytes: number,
): string | undefined {
  if (path.endsWith("/")) return "a repository of its own";
  if (dirtyInside) return "a submodule with uncommitted work of its own";
  if (path.includes("\ufffd")) return "its name is not UTF-8";
  const file = join(root, path);
  const stats = unlessMissing(() => lstatSync(file));
  if (!stats?.isFile() || path === DOCUMENT_PATH) return undefined;
  if (isSecretFile(path)) return "may hold secrets";
  if (stats.size > maxBytes) return `${formatBytes(stats.size)}, over the size limit`;

  const mayHoldToken = MAY_HOLD_TOKEN.test(path.slice(path.lastIndexOf("/") + 1));
  if (!mayHoldToken && unstaged !== "?" && staged !== "A") return undefined;
  try {
    const start = readRange(file, 0, 4 * KB).toString();
    return PRIVATE_KEY.test(start) || (mayHoldToken && redact(start) !== start) ? "holds a key or token" : undefined;
  } catch {
    return "could not be read";
  }
}
