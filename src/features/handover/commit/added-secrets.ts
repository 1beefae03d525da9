import { lstatSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { tryGit } from "#core/git/run.ts";
import type { LeftOut, Selection } from "#core/git/selection.ts";
import { type GitStatus, pathsOf, type Repository } from "#core/git/status.ts";
import { unlessMissing } from "#core/platform/errors.ts";
import { detectEncoding } from "#core/text/decode.ts";
import { KB } from "#core/text/units.ts";
import type { Secret } from "./find-secrets.ts";

/** Past this many in one file that HEAD has already, the rest are taken to be new. */
const MAX_LOOKUPS = 50;

/** Leaves out the files to which the change adds a secret. One that HEAD already holds, in any file, is not added. */
export async function withoutSecrets(
  repository: Repository,
  status: GitStatus,
  selection: Selection,
): Promise<Selection> {
  const { secretsIn } = await import("./find-secrets.ts");
  const leftOut: LeftOut[] = [];
  for (const path of pathsOf(selection.included)) {
    const found = secretsIn(textOf(join(repository.root, path)), path);
    const secret =
      found.length > 0 && !(await isEncrypted(repository, path)) && (await firstNew(repository, status, path, found));
    if (secret)
      leftOut.push({
        path,
        reason: `line ${secret.line} adds ${secret.what}; if it is none, end that line with a "handover:allow" comment`,
      });
  }
  const names = new Set(pathsOf(leftOut));
  return {
    ...selection,
    included: selection.included.filter(({ path }) => !names.has(path)),
    leftOut: [...selection.leftOut, ...leftOut],
  };
}

/** Empty for what is not a text file. */
function textOf(file: string): string {
  const bytes = unlessMissing(() => (lstatSync(file).isFile() ? readFileSync(file) : undefined));
  if (!bytes) return "";
  const text = new TextDecoder(detectEncoding(bytes)).decode(bytes);
  return text.slice(0, 8 * KB).includes("\0") ? "" : text;
}

/** git-crypt and its like commit the file's cipher text. */
async function isEncrypted({ root }: Repository, path: string): Promise<boolean> {
  const filter = (await tryGit(root, ["check-attr", "-z", "filter", "--", path]))?.split("\0")[2] ?? "";
  return (
    /crypt|sops|strongbox|agecrypt/.test(filter) && Boolean(await tryGit(root, ["config", `filter.${filter}.clean`]))
  );
}

async function firstNew(
  { root }: Repository,
  { head }: GitStatus,
  path: string,
  found: readonly Secret[],
): Promise<Secret | undefined> {
  if (!head) return found[0];
  const before = (await tryGit(root, ["cat-file", "blob", `${head}:${path}`])) ?? "";
  const fresh = found.filter(({ value }) => !before.includes(value));
  for (const secret of fresh.slice(0, MAX_LOOKUPS)) {
    // On stdin, since anyone on the machine can read a command line.
    const args = ["grep", "--quiet", "--no-recurse-submodules", "--fixed-strings", "-f", "-", head];
    if (secret.value.includes("\n") || (await tryGit(root, args, { input: secret.value })) === undefined) return secret;
  }
  return fresh[MAX_LOOKUPS];
}
