import { mentionedLines, readCitation, writeCitation } from "#core/document/citation.ts";
import { type Entry, readEntries, rewriteEntry, updateMeta } from "#core/document/entries.ts";
import { viewWith } from "#core/document/file.ts";
import type { Document } from "#core/document/tree.ts";
import type { DocumentView, Standing } from "#core/document/view.ts";
import type { Amended } from "#core/entries/contributor.ts";
import { type Project, projectPath } from "#core/project/project.ts";
import { present } from "#core/text/text.ts";
import { writeAnchor } from "./anchor.ts";
import { type Cited, CitedCode, citationsOf } from "./cited-code.ts";
import { cachedStandings } from "./standing-cache.ts";

/** How each entry that cites code stands to it now. Give all of a document's entries, since the cache keeps no others. */
export function standingsOf(project: Project, entries: readonly Entry[]): Promise<Map<Entry, Standing | undefined>> {
  const citing = entries.filter(({ meta }) => meta.cite);
  return cachedStandings(project, citing, (unknown) => examine(project, unknown));
}

/** The same, from the files themselves. */
export async function examine(project: Project, entries: readonly Entry[]): Promise<Standing[]> {
  const code = await new CitedCode(project).searchFor(entries);
  return entries.map((entry) => standingOf(code, entry));
}

function standingOf(code: CitedCode, entry: Entry): Standing {
  const cited = citationsOf(entry).map((each) => code.follow(each));
  const problems = present(...cited.map(({ problem }) => problem));
  return { files: cited.map(({ citation }) => writeCitation(citation)), stale: problems.join("; ") || undefined };
}

/** Brings the document's citations up to date. Those of `vouchedFor` entries are tied to the code as it is now. */
export async function anchorEntries(
  project: Project,
  document: Document,
  vouchedFor: ReadonlySet<string>,
): Promise<Amended> {
  const entries = readEntries(document).filter(({ meta }) => !meta.trace);
  const code = await new CitedCode(project).searchFor(entries);
  const outcome: Required<Amended> = { faults: [], stale: [] };

  for (const entry of entries) {
    const isVouched = vouchedFor.has(entry.id);
    const followed = (entry.meta.cite ? citationsOf(entry) : impliedCitations(code, entry, isVouched)).map((each) =>
      code.follow(relative(project, each)),
    );
    const anchored = followed.map((each) => (isVouched || !each.problem ? code.anchor(each) : each));

    // An entry that holds without the code that it used to cite needs that citation no more.
    const isDropped = ({ problem }: Cited, index: number) => isVouched && problem && followed[index]?.anchor;
    const describe = (each: Cited, index: number) =>
      each.problem &&
      `[${entry.id}] ${each.problem}${isDropped(each, index) ? ", so the entry no longer cites it" : ""}`;
    if (isVouched) outcome.faults.push(...present(...anchored.map(describe)));
    else if (anchored.some(({ problem }) => problem)) outcome.stale.push(entry.id);
    const kept = anchored.filter((each, index) => !isDropped(each, index));
    if (followed.length > 0) store(entry, kept);
  }
  return outcome;
}

/** A suppressed issue's location, and lines that the text mentions. */
function impliedCitations(code: CitedCode, { text, location }: Entry, isVouched: boolean): Cited[] {
  const all = present(location, ...mentionedLines(text)).map((name) => ({ name, citation: readCitation(name) }));
  return all.filter(({ name, citation }) => !code.fault(citation) || (isVouched && name === location && citation.line));
}

function relative(project: Project, cited: Cited): Cited {
  return {
    ...cited,
    citation: { ...cited.citation, file: projectPath(project, cited.citation.file) || cited.citation.file },
  };
}

function store(entry: Entry, cited: readonly Cited[]): void {
  const cite = cited.map(({ citation }) => writeCitation(citation));
  const anchor = cited.map((each) => (each.anchor ? writeAnchor(each.anchor) : "-"));
  if (entry.location && entry.location === entry.meta.cite?.[0] && cite[0])
    rewriteEntry(entry, { text: entry.text, location: cite[0] });
  updateMeta(entry, { cite, anchor });
}

/** The document with each citation where its code is now, and stale entries marked. */
export async function checkedView(project: Project, document: Document): Promise<DocumentView> {
  const entries = readEntries(document);
  return viewWith(project, document, entries, await standingsOf(project, entries));
}
