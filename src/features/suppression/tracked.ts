import { readCitation } from "#core/document/citation.ts";
import { type Entry, readEntries } from "#core/document/entries.ts";
import { readDocument } from "#core/document/file.ts";
import type { Located } from "#core/document/merge-suppressed.ts";
import type { Document } from "#core/document/tree.ts";
import type { Project } from "#core/project/project.ts";
import { redact } from "#core/text/redact.ts";
import { printable, shorten } from "#core/text/text.ts";
import { type Finding, KINDS } from "./detector/kinds.ts";
import { suppressionsIn } from "./detector/present.ts";
import { follow, readTrace, type Sighting, sight, writeTrace } from "./detector/trace.ts";
import { Sources } from "./sources.ts";

/** An entry that code can check. Without `now`, its suppression is gone. */
export interface Tracked {
  entry: Entry;
  now?: Sighting;
}

/** Follows the document's suppressions into the code. `changed` are the files that one may have moved to. */
export function trackEntries(document: Document | undefined, sources: Sources, changed: readonly string[]): Tracked[] {
  const entries = document ? readEntries(document).filter(({ kind }) => kind === "suppressed") : [];
  return entries.flatMap((entry): Tracked[] => {
    const { file, line = 1 } = readCitation(entry.location);
    const trace = readTrace(entry.meta.trace?.[0]);
    if (trace) return [{ entry, now: followInto(sources, { file, line, trace }, changed) }];
    const finding = findingAt(sources, entry.location);
    return finding ? [{ entry, now: sight(finding, sources.get(file)) }] : [];
  });
}

export function followInto(sources: Sources, last: Sighting, changed: readonly string[]): Sighting | undefined {
  return follow(last, sources.get(last.file), sources.all(changed.filter((path) => path !== last.file)));
}

/** The suppression on the line that a person or an agent named. */
export function findingAt(sources: Sources, location: string | undefined): Finding | undefined {
  const { file, line } = readCitation(location);
  const source = line ? sources.get(file) : undefined;
  const found = source && suppressionsIn(source).find((present) => present.line === line);
  return found && { ...found, tier: "possible", what: KINDS[found.kind].toLowerCase() };
}

/** Equal for two sightings of one suppression. */
export function sightingKey({ file, line, trace }: Sighting): string {
  if (!trace.removed) return `${file}:${line}`;
  return trace.kind === "test-deleted" ? trace.subject : [file, trace.subject, trace.marker].join();
}

export function withoutAccepted(project: Project, findings: readonly Finding[], changed: readonly string[]): Finding[] {
  if (findings.length === 0) return [];
  const sources = new Sources(project);
  const accepted = trackEntries(readDocument(project), sources, changed).filter(({ entry }) => entry.meta.accepted);
  const keys = new Set(accepted.map(({ now }) => now && sightingKey(now)));
  return findings.filter(
    (finding) => keys.size === 0 || !keys.has(sightingKey(sight(finding, sources.get(finding.file)))),
  );
}

export function describeFinding({ kind, what, text, subject }: Finding): string {
  const test =
    (kind.startsWith("test-") || /^\w+$/.test(subject)) && !text.includes(subject) ? ` (${shorten(subject, 80)})` : "";
  const how = what === KINDS[kind].toLowerCase() ? "" : ` (${shorten(redact(what), 240)})`;
  return printable(`${KINDS[kind]}${how}: ${shorten(redact(text), 160)}${redact(test)}`);
}

export function locate({ file, line, trace }: Sighting, text: string): Located {
  return { location: `${file}:${line}`, text, trace: writeTrace(trace) };
}
