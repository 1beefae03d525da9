import { isAbsolute } from "node:path";
import { type Digest, fromSessionFolder } from "#core/digest/digest.ts";
import type { Change } from "#core/document/change.ts";
import { readGenerations } from "#core/document/generations.ts";
import type { Located, SuppressionNews } from "#core/document/merge-suppressed.ts";
import type { Document } from "#core/document/tree.ts";
import { commitAt, isAncestor, wipCommitAfter } from "#core/git/history.ts";
import { resolveCommit } from "#core/git/run.ts";
import { isRepository, type Repository } from "#core/git/status.ts";
import { messageOf } from "#core/platform/errors.ts";
import { DOCUMENT_PATH, type Project, projectPath } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { readSessionRecord } from "#core/session/records.ts";
import { Source } from "#core/source/source.ts";
import { readPatches } from "#core/transcript/patches.ts";
import { detect } from "./detector/detect.ts";
import type { Finding } from "./detector/kinds.ts";
import { type Sighting, sight } from "./detector/trace.ts";
import type { Witness } from "./detector/witness.ts";
import { asNoted } from "./edit.ts";
import { isStillLikely } from "./rejudge.ts";
import { scanSince } from "./scan.ts";
import { Sources } from "./sources.ts";
import { failuresIn } from "./testimony.ts";
import { describeFinding, findingAt, followInto, locate, sightingKey, type Tracked, trackEntries } from "./tracked.ts";

export interface Scope {
  document?: Document;
  session?: string;
  digest?: Digest;
  /** A transcript whose edits count too: that of a recovered session, or any where there is no git. */
  patches?: string;
  given?: Change["suppressed"];
  /** The ids of the entries that the change wants to retire. */
  retiring?: readonly string[];
}

interface Seen {
  finding: Finding;
  sighting: Sighting;
}

/** What was suppressed since the last generation, and what became of the entries that the document has. */
export async function suppressionNews(project: Project, scope: Scope): Promise<SuppressionNews> {
  const sources = new Sources(project);
  const witness = async () => failuresIn(project, scope.digest);
  const { findings: scanned, files } = isRepository(project)
    ? await scanSince(project, await lastHandoverPoint(project, scope), { witness })
    : { findings: [], files: [] };
  const findings = asNoted(project, scope.session, scanned);
  const tracked = trackEntries(scope.document, sources, files);
  const possible = findings.filter(({ tier }) => tier === "possible");
  const named = (scope.given ?? []).flatMap(({ location }) => {
    const found = possible.find(({ file, line }) => `${file}:${line}` === location);
    return found ?? findingAt(sources, location) ?? [];
  });
  const seen = [
    ...[...findings.filter(({ tier }) => tier === "likely"), ...named].map((finding) => ({
      finding,
      sighting: sight(finding, sources.get(finding.file)),
    })),
    ...(await seenInPatches(project, scope, sources, files, witness)),
  ];

  const keys = new Set(tracked.map(({ now }) => now && sightingKey(now)));
  const isNew = ({ sighting }: Seen) => !keys.has(sightingKey(sighting)) && keys.add(sightingKey(sighting));
  return {
    standing: new Map(tracked.flatMap(standingEntry)),
    gone: tracked.filter(({ now }) => !now).map(({ entry }) => entry.id),
    found: seen.filter(isNew).map(({ finding, sighting }) => locate(sighting, describeFinding(finding))),
    possible: possible.slice(0, MAX_POSSIBLE).flatMap((finding) => {
      const isListed = keys.has(sightingKey(sight(finding, sources.get(finding.file))));
      return isListed ? [] : `${finding.file}:${finding.line} — ${describeFinding(finding)}`;
    }),
    retirable: await retirable(project, tracked, sources, scope.retiring),
  };
}

const MAX_POSSIBLE = 12;

async function retirable(
  project: Project,
  tracked: readonly Tracked[],
  sources: Sources,
  ids: readonly string[] = [],
): Promise<string[]> {
  const free: string[] = [];
  for (const { entry, now } of tracked.filter(({ entry }) => ids.includes(entry.id))) {
    const text = now && sources.get(now.file)?.rows.text.join("\n");
    if (now && !(await isStillLikely(project, now, text ?? ""))) free.push(entry.id);
  }
  return free;
}

const THEN_DELETED = " — the test has since been deleted";

function standingEntry({ entry, now }: Tracked): [string, Located][] {
  if (!now) return [];
  const isNewlyDeleted = now.trace.kind === "test-deleted" && !entry.meta.trace?.[0]?.startsWith("test-deleted");
  return [[entry.id, locate(now, entry.text + (isNewlyDeleted ? THEN_DELETED : ""))]];
}

/** The commit that holds the last generation's work, or else the one at which the session began. */
export async function lastHandoverPoint(
  repository: Repository,
  { document, session, digest }: Scope,
): Promise<string | undefined> {
  const last = document && readGenerations(document).at(-1);
  if (last?.head && (await isAncestor(repository, last.head)))
    return (await wipCommitAfter(repository, last.head)) ?? last.head;
  // A rebase or a squash took that commit away. The one that carries the document stands in for it.
  const carrier = last?.at && (await commitAt(repository, ["HEAD", "--", DOCUMENT_PATH]));
  if (carrier) return carrier;
  const start = session && readSessionRecord(repository, session).head;
  if (start && (await isAncestor(repository, start))) return start;
  const began = Date.parse(digest?.startedAt ?? "");
  const before = began > 0 && (await commitAt(repository, [`--before=@${Math.floor(began / 1000)} +0000`, "HEAD"]));
  return before || resolveCommit(repository.root, "HEAD");
}

/** What the session's edits added and did not take back. Where the file is here, the file decides. */
async function seenInPatches(
  project: Project,
  { patches, digest }: Scope,
  sources: Sources,
  changed: string[],
  witness: Witness,
): Promise<Seen[]> {
  if (!patches || !digest) return [];
  let seen: Seen[] = [];
  await readPatches(patches, async ({ path: absolute, before, after }) => {
    const path = projectPath(project, absolute) ?? fromSessionFolder(digest, absolute);
    if (isAbsolute(path)) return;
    const undone = seen.some(({ finding }) => finding.file === path)
      ? await detect([{ path, before: after, after: before }])
      : [];
    const isUndone = ({ finding }: Seen) =>
      !finding.removed &&
      undone.some(({ file, kind, text }) => file === finding.file && kind === finding.kind && text === finding.text);
    const added = (await detect([{ path, before, after }], witness))
      .filter(({ tier }) => tier === "likely")
      .map((finding) => ({
        finding,
        sighting: sight(finding, Source.of(path, after)),
      }));
    seen = [...seen.filter((earlier) => !isUndone(earlier)), ...added];
  });
  return seen.flatMap(({ finding, sighting }) => {
    const now = sources.get(finding.file) ? followInto(sources, sighting, changed) : sighting;
    return now ? { finding: { ...finding, kind: now.trace.kind }, sighting: now } : [];
  });
}

/** A handover goes on without the detector, and says so. */
export async function trySuppressionNews(
  project: Project,
  scope: Scope,
): Promise<{ suppressions?: SuppressionNews; problem?: string }> {
  if (!loadSettings(project).settings.recordSuppressions) return {};
  try {
    return { suppressions: await suppressionNews(project, scope) };
  } catch (error) {
    return { problem: `The change was not checked for suppressions. ${messageOf(error)}` };
  }
}
