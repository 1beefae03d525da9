import { isAbsolute } from "node:path";
import { fromSessionFolder } from "#core/digest/digest.ts";
import type { Located, SuppressionNews } from "#core/document/merge-suppressed.ts";
import type { SaveScope } from "#core/entries/contributor.ts";
import { isRepository } from "#core/git/status.ts";
import { type Project, projectPath } from "#core/project/project.ts";
import { lastHandoverPoint } from "#core/session/last-handover.ts";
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

interface Seen {
  finding: Finding;
  sighting: Sighting;
}

/** What was suppressed since the last generation, and what became of the entries that the document has. */
export async function suppressionNews(project: Project, scope: SaveScope): Promise<SuppressionNews> {
  const sources = new Sources(project);
  const witness = async () => failuresIn(project, scope.digest);
  const { findings: scanned, files } = isRepository(project)
    ? await scanSince(project, await lastHandoverPoint(project, scope), { witness })
    : { findings: [], files: [] };
  const findings = asNoted(project, scope.session, scanned);
  const tracked = trackEntries(scope.document, sources, files);
  const possible = findings.filter(({ tier }) => tier === "possible");
  const named = (scope.change?.suppressed ?? []).flatMap(({ location }) => {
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
    retirable: await retirable(
      project,
      tracked,
      sources,
      scope.change?.retire?.map(({ id }) => id),
    ),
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

/** What the session's edits added and did not take back. Where the file is here, the file decides. */
async function seenInPatches(
  project: Project,
  { patches, digest }: SaveScope,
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
