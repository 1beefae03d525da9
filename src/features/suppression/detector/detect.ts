import { changedRows, keptRows, type Sides } from "#core/source/hunks.ts";
import { shareIn, withoutPartner, wordsOf } from "#core/source/likeness.ts";
import { Source } from "#core/source/source.ts";
import { groupBy, uniqueBy } from "#core/text/lists.ts";
import { judgeCode } from "./code/judge.ts";
import type { Judge } from "./judge.ts";
import { type Finding, KINDS, type Unjudged } from "./kinds.ts";
import { type Present, suppressionsIn } from "./present.ts";
import { inProportion } from "./proportion.ts";
import { removals } from "./removals.ts";
import { judgeSettings } from "./settings/judge.ts";
import { judgeTests } from "./tests/judge.ts";
import { type Witness, withTestimony } from "./witness.ts";

/** One file of a diff, as its two sides. A side is absent where the file is new or deleted. */
export interface FileDiff {
  path: string;
  /** Where it was renamed. */
  oldPath?: string;
  before?: string;
  after?: string;
}

const JUDGES: readonly Judge[] = [judgeTests, judgeSettings, judgeCode];

/** What a diff weakens, as `likely` findings, and the other suppressions that it adds, as `possible` ones. */
export async function detect(diff: readonly FileDiff[], witness?: Witness): Promise<Finding[]> {
  const files = diff.map(({ path, oldPath = path, before, after }) => ({
    path,
    before: Source.of(oldPath, before),
    after: Source.of(path, after),
  }));
  const marked = markedIn(files).map(
    (found): Finding => ({ ...found, tier: "possible", what: KINDS[found.kind].toLowerCase() }),
  );
  const judged = (await Promise.all(JUDGES.map((judge) => judge(files, marked)))).flat();
  const all = [...inProportion(files, judged), ...marked];
  const sure = oneForEachCause(all.filter(({ tier }) => tier === "likely"));
  const places = new Set(sure.map(placeOf));
  const others = oneForEachCause(all.filter((found) => found.tier === "possible" && !places.has(placeOf(found))));
  const found = witness ? await withTestimony(files, [...sure, ...others], witness) : [...sure, ...others];
  return found.sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1));
}

function placeOf({ file, line, removed, text }: Finding): string {
  return [file, line, removed ? text : ""].join("\n");
}

/**
 * The spellings of suppression that a change adds: those after it, less those before it. Comparing what the sides
 * hold, not their lines, is why moving, re-indenting and renaming are no findings.
 */
function markedIn(files: readonly Sides[]): Unjudged[] {
  // What a renamed file held counts under its new name.
  const old = new Set(
    files.flatMap(({ path, before }) =>
      (before ? suppressionsIn(before) : []).map((found) => ({ ...found, file: path })),
    ),
  );
  // Of several that are alike, the new one is that on a new row.
  const now = files
    .flatMap((file) => {
      const present = file.after ? suppressionsIn(file.after, becameComment(file)) : [];
      return present.map((found) => ({ found, isKept: keptRows(file).has(found.line - 1) }));
    })
    .sort((a, b) => Number(b.isKept) - Number(a.isKept))
    .map(({ found }) => found);

  const unmoved = withoutPartner(now, old, ({ kind, marker, subject }) => [kind, marker, subject].join("\n"));
  const added = withoutEdited(unmoved, old).map(({ marker, ...finding }) => finding);
  return [...added, ...removals(files)];
}

/** Whether a change left fewer of a statement than there were. */
function becameComment(file: Sides): (statement: string) => boolean {
  const live = (source: Source | undefined, side: "removed" | "added") =>
    groupBy(
      changedRows(file, side)
        .filter((row) => /\w\w/.test(source?.statement(row) ?? ""))
        .flatMap((row) => [source?.statement(row) ?? "", source?.text(row) ?? ""]),
      (text) => text,
    );
  const [was, is] = [live(file.before, "removed"), live(file.after, "added")];
  return (statement) => (was.get(statement)?.length ?? 0) > (is.get(statement)?.length ?? 0);
}

/** Leaves out suppressions that were there already, and were only edited or narrowed. */
function withoutEdited(candidates: readonly Present[], old: ReadonlySet<Present>): Present[] {
  const keyOf = ({ file, kind }: Present) => `${file} ${kind}`;
  const unmatched = groupBy(old, keyOf);
  return candidates.filter((candidate) => {
    const peers = unmatched.get(keyOf(candidate)) ?? [];
    const words = wordsOf(candidate.subject);
    const at = peers
      .slice(0, 200)
      .findIndex(
        ({ marker, subject, line }) =>
          shareIn(candidate.marker, wordsOf(marker)) === 1 &&
          (line === candidate.line || shareIn(subject, words) >= 0.5),
      );
    return at === -1 || peers.splice(at, 1).length === 0;
  });
}

/** A comment that explains a suppression is not a second one. */
function oneForEachCause(findings: readonly Finding[]): Finding[] {
  const places = new Set(
    findings.filter(({ kind }) => kind !== "workaround").map(({ file, line }) => `${file}:${line}`),
  );
  const explains = ({ file, line, kind }: Finding) =>
    kind === "workaround" && [-1, 0, 1, 2].some((step) => places.has(`${file}:${line + step}`));
  return uniqueBy(
    findings.filter((finding) => !explains(finding)),
    placeOf,
  );
}
