import { changedFiles, readSides } from "#core/git/diff.ts";
import { resolveCommit } from "#core/git/run.ts";
import { type Repository, requireRepository } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import type { Caller } from "#core/project/caller.ts";
import { languageOf } from "#core/source/languages.ts";
import { redactAll } from "#core/text/redact.ts";
import { detect } from "./detector/detect.ts";
import type { Finding } from "./detector/kinds.ts";
import type { Witness } from "./detector/witness.ts";
import { asNoted } from "./edit.ts";
import { witnessFor } from "./testimony.ts";
import { describeFinding, withoutAccepted } from "./tracked.ts";

export interface Scan {
  findings: Finding[];
  /** The source files that differ from the base. */
  files: string[];
  tooLarge: string[];
}

/** The suppressions added since a revision, less those that the user accepted. */
export async function scan(caller: Caller, revision?: string, all = false): Promise<Scan> {
  const { project } = caller;
  const repository = requireRepository(project, "scan");
  const base = await resolveCommit(project.root, revision ?? "HEAD");
  if (revision && !base)
    throw new HandoverError(`"${revision}" is not a commit of this repository. In CI, fetch it first.`);
  const found = await scanSince(repository, base, { witness: witnessFor(caller) });
  const wanted = asNoted(project, caller.session, found.findings).filter(({ tier }) => all || tier === "likely");
  return redactAll({ ...found, findings: withoutAccepted(project, wanted, found.files) });
}

/** Without a base, every file is new. */
export async function scanSince(
  repository: Repository,
  base: string | undefined,
  { only, witness }: { only?: ReadonlySet<string>; witness?: Witness } = {},
): Promise<Scan> {
  const changed = await changedFiles(repository, base);
  const readable = changed.filter(
    ({ path, oldPath = path }) => (languageOf(path) ?? languageOf(oldPath)) && (!only || only.has(path)),
  );
  const { sides, tooLarge } = await readSides(repository, readable);
  const diff = sides.filter(({ before, after, oldPath }) => before !== after || oldPath);
  return { findings: await detect(diff, witness), files: diff.map(({ path }) => path), tooLarge };
}

/** Both tiers in words, for a reviewer. */
export async function describeSuppressions(
  repository: Repository,
  base: string | undefined,
  only?: ReadonlySet<string>,
): Promise<string[]> {
  const { findings, files } = await scanSince(repository, base, { only });
  return withoutAccepted(repository, findings, files).map(
    (found) => `${found.file}:${found.line} ${found.tier === "possible" ? "(possible) " : ""}${describeFinding(found)}`,
  );
}
