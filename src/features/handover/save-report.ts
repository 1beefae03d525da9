import { shortId } from "#core/digest/digest.ts";
import { describeEnding } from "#core/digest/ending.ts";
import { readEntries } from "#core/document/entries.ts";
import { ENTRY_KIND_KEYS, ENTRY_KINDS } from "#core/document/sections.ts";
import type { LeftOut } from "#core/git/selection.ts";
import { pathsOf } from "#core/git/status.ts";
import { DOCUMENT_PATH } from "#core/project/project.ts";
import { describeChangedSince } from "#core/session/changed-since.ts";
import { groupBy } from "#core/text/lists.ts";
import { redact } from "#core/text/redact.ts";
import { count, fold, lines, listSome, oneLine, present, printable } from "#core/text/text.ts";
import type { KeptWork } from "./commit/keep-work.ts";
import { CHANGED_BY, TAKEN_OUT, UNTRACKED_BEFORE } from "./commit/select-work.ts";
import type { Merged } from "./merge/merge.ts";
import type { Recorded } from "./record-generation.ts";
import type { Saved } from "./save.ts";
import type { Recovered } from "./takeover.ts";

export function renderSaved(saved: Saved): string {
  const { merged, work } = saved;
  return lines(
    describeGeneration(merged),
    describeKept(work),
    ...describeLeftOut(work),
    work.warning,
    ...caveats(saved),
    'Now /clear, then say "continue".',
  );
}

/** What a save could not do, or wants looked at. */
export function caveats({ merged, settingsProblems, unreadSession, readOnlyGit }: Saved): string[] {
  return present(
    readOnlyGit &&
      "Only the document was saved: no snapshot, and nothing for `handover log`. The work is in your files.",
    unreadSession &&
      `No transcript of session ${oneLine(unreadSession, 40)} could be read, so its failures are not recorded.`,
    ...remarks(merged),
    ...settingsProblems.map(({ message }) => `Setting ignored: ${message}`),
  );
}

/** For a handover that nobody typed step by step. */
export function savedInOneLine({ merged, work }: Saved): string {
  const leftOut = work.leftOut.length > 0 && `Left out: ${listSome(pathsOf(work.leftOut), 3)}.`;
  return fold(
    printable(redact(lines(describeGeneration(merged), describeKept(work), leftOut, work.warning, ...merged.warnings))),
  );
}

export function renderRecovered({ merged, digest, live, isForeign, changedSince }: Recovered): string {
  const found = [
    count(digest.openTasks.length, "open task"),
    count(digest.files.length, "changed file"),
    count(digest.failing.length, "failing command"),
  ];
  return lines(
    `Recovered session ${shortId(digest.id)}, ${describeEnding(digest.ending)}: ${found.join(", ")}.`,
    `${describeGeneration(merged)} Nothing was committed.`,
    isForeign && `That session ran in ${digest.cwd}, which is not this project.`,
    live && "That session is still running, so it may go on to change things.",
    describeChangedSince(changedSince),
    ...remarks(merged),
    'Next: say "continue", in this session or a new one.',
  );
}

/** The `--json` form of a generation's outcome. */
export function summarise(recorded: Recorded): Record<string, unknown> {
  const { generation, added, confirmed, retired, refused, faults, stale, warnings } = recorded;
  return {
    generation: generation.number,
    workId: generation.work,
    added: added.map(({ id }) => id),
    confirmed: confirmed.map(({ id }) => id),
    retired: retired.map(({ entry }) => entry.id),
    refused,
    badCitations: faults,
    stale,
    warnings,
  };
}

function describeGeneration({ generation, added, confirmed, retired }: Merged): string {
  const changes = present(
    added.length > 0 && `${count(added.length, "entry", "entries")} added`,
    confirmed.length > 0 && `${confirmed.length} confirmed`,
    retired.length > 0 && `${retired.length} retired`,
  );
  return `Saved generation ${generation.number} to ${DOCUMENT_PATH}${changes.length > 0 ? ` (${changes.join(", ")})` : ""}.`;
}

function describeKept({ commit, snapshot, reason, files }: KeptWork): string {
  if (commit) return `Committed ${count(files, "file")} as ${commit.slice(0, 7)}; nothing was pushed.`;
  return lines(
    `No commit: ${reason?.replace(/(?<![.?!])$/, ".")}`,
    snapshot && `The work is in snapshot ${snapshot}; your branch and index are as they were.`,
  );
}

export function describeLeftOut({ leftOut, commit, snapshot }: KeptWork): string[] {
  const canInclude = ({ reason }: LeftOut) => reason === UNTRACKED_BEFORE || reason === TAKEN_OUT;
  const others = leftOut.filter(({ reason }) => reason.startsWith(CHANGED_BY));
  const [bystanders, refused] = [
    leftOut.filter(canInclude),
    leftOut.filter((file) => !canInclude(file) && !others.includes(file)),
  ];
  const list = (files: LeftOut[]) =>
    listSome(
      byFolder(files).map(({ path, reason }) => `${path} (${reason})`),
      10,
    );
  return present(
    others.length > 0 && `Left for another live session to commit: ${list(others)}.`,
    refused.length > 0 && `Left out: ${list(refused)}.`,
    refused.some(({ path }) => path !== DOCUMENT_PATH) &&
      `${commit && snapshot ? `Snapshot ${snapshot} keeps those that are named for a line. ` : ""}If one belongs in git as it is, the user can commit it by hand.`,
    bystanders.length > 0 &&
      `Left out: ${list(bystanders)}. If the user wants one committed, \`git add\` it, or save with "include": [PATH].`,
  );
}

/** In a long list, the files of one top folder that share a reason stand as one. */
function byFolder(files: LeftOut[]): LeftOut[] {
  if (files.length <= 10) return files;
  const folderOf = ({ path }: LeftOut) => path.replace(/\/.*/s, "/");
  return [...groupBy(files, (file) => `${folderOf(file)}\0${file.reason}`).values()].flatMap((all) =>
    all
      .slice(0, 1)
      .map((first) => (all.length > 1 ? { ...first, path: `${all.length} files in ${folderOf(first)}` } : first)),
  );
}

function remarks({ document, tasks, added, refused, warnings, faults, stale }: Recorded): string[] {
  const entries = readEntries(document);
  const crowded = ENTRY_KIND_KEYS.flatMap((kind) => {
    const { noun, softCap } = ENTRY_KINDS[kind];
    const total = entries.filter((entry) => entry.kind === kind && !entry.meta.accepted).length;
    return total > softCap ? `${count(total, noun)} (soft cap ${softCap})` : [];
  });
  const dropped = tasks.dropped.map(({ subject }) => `"${oneLine(subject, 80)}"`);
  const suppressed = added.flatMap(({ kind, location }) => (kind === "suppressed" && location) || []);
  return present(
    ...warnings,
    faults.length > 0 &&
      `Bad citations: ${listSome(faults, 8)}. To mend one, give the entry again with the right files.`,
    stale.length > 0 && `Still stale: ${listSome(stale, 10)}.`,
    suppressed.length > 0 && `Now under Suppressed Issues: ${listSome(suppressed, 8)}.`,
    refused.length > 0 &&
      `Refused to retire ${refused.join(", ")}: the suppression is still there. Fix it, or the user can run \`handover accept ID --reason …\`.`,
    dropped.length > 0 && `No longer listed as tasks: ${listSome(dropped, 10)}.`,
    crowded.length > 0 && `Time to curate: ${crowded.join(", ")}. Nothing was dropped; retire what no longer matters.`,
  );
}
