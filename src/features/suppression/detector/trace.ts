import { shortHash } from "#core/platform/hash.ts";
import { memoized } from "#core/platform/memo.ts";
import type { Source } from "#core/source/source.ts";
import { type Finding, KINDS, type Kind, type Unjudged } from "./kinds.ts";
import { type Present, suppressionsIn } from "./present.ts";
import { assertionRows } from "./removals.ts";
import { isPutAside, rowsOf, type TestCase, testCases } from "./test-cases.ts";

/** What it takes to find a suppression again. It holds hashes, so the document quotes no more than one line. */
export interface Trace {
  kind: Kind;
  removed: boolean;
  /** It is known by its whole line, as no rule spells it. */
  byLine: boolean;
  /** It was `likely` when it was recorded. Earlier entries do not say. */
  judged: boolean;
  marker: string;
  subject: string;
  /** How many like it the file had. For a removed assertion, how many its test had left. */
  peers: number;
  /** A line of the test that it is about, by which a renamed test is known. */
  body: string;
  /** Of what was removed, how many that are just like it stayed in the file. */
  stayed: number;
}

export interface Sighting {
  file: string;
  line: number;
  trace: Trace;
}

const hash = (text: string): string => shortHash(text, 5);
const NO_BODY = "0";

export function writeTrace({ kind, removed, byLine, judged, marker, subject, peers, body, stayed }: Trace): string {
  const tense = removed ? "was" : byLine ? "line" : "is";
  const fields = [kind, tense, marker, subject, peers, body];
  if (judged) fields.push("likely");
  if (judged && stayed) fields.push(stayed);
  return fields.join(".");
}

export function readTrace(text = ""): Trace | undefined {
  const [kind = "", tense, marker = "", subject = "", peers, body, tier, stayed = 0] = text.split(".");
  if (!Object.hasOwn(KINDS, kind) || !body) return undefined;
  const [removed, byLine, judged] = [tense === "was", tense === "line", tier === "likely"];
  return {
    kind: kind as Kind,
    removed,
    byLine,
    judged,
    marker,
    subject,
    peers: Number(peers),
    body,
    stayed: Number(stayed) || 0,
  };
}

/** `source` is the file as the finding left it. */
export function sight(finding: Unjudged & Partial<Finding>, source: Source | undefined): Sighting {
  const { file, line, kind, removed = false } = finding;
  const subject = hash(finding.subject);
  const test = source && testCases(source).find(({ name }) => name === finding.subject);
  const alike = source && !removed ? candidates(source, { kind, subject }) : [];
  const spelled = alike.find((other) => other.line === line && other.subject === finding.subject)?.marker;
  const byLine = !removed && spelled === undefined;
  const marker = hash(spelled ?? (byLine ? (source?.text(line - 1) ?? "") : finding.text));
  const twins = byLine ? linesLike(source, marker) : alike.filter((other) => other.marker === spelled);
  const peers = removed ? assertionsLeft(source, subject) : twins.length;
  const body = source && test ? bodyMark(source, test) : NO_BODY;
  const stayed = removed ? timesIn(source, { kind, marker, subject }) : 0;
  return {
    file,
    line,
    trace: { kind, removed, byLine, judged: finding.tier === "likely", marker, subject, peers, body, stayed },
  };
}

function linesLike(source: Source | undefined, marker: string): number[] {
  return source?.rows.text.flatMap((_, row) => (hash(source.text(row)) === marker ? row + 1 : [])) ?? [];
}

/** Where a suppression is now, or `undefined` if it is gone. `others` are the files that it may have moved to. */
export function follow(last: Sighting, own: Source | undefined, others: readonly Source[]): Sighting | undefined {
  const { trace } = last;
  const sources = own ? [own, ...others] : others;
  if (trace.removed) return isPutBack(trace, own, sources) ? undefined : last;

  const found = trace.byLine
    ? followLine(last, own, others)
    : (followSpelling(last, own, others) ?? followWord(last, own));
  if (found) return found;
  const wasDeleted = trace.body !== NO_BODY && trace.kind !== "test-focused" && !hasTest(sources, trace);
  return wasDeleted ? { ...last, trace: { ...trace, kind: "test-deleted", removed: true } } : undefined;
}

/** In another file, only where its own is gone: the same line there may be honest. */
function followLine(last: Sighting, own: Source | undefined, others: readonly Source[]): Sighting | undefined {
  for (const source of own ? [own] : others) {
    const lines = linesLike(source, last.trace.marker).sort(
      (a, b) => Math.abs(a - last.line) - Math.abs(b - last.line),
    );
    const [line] = lines;
    if (line && lines.length >= last.trace.peers) return { ...last, file: source.path, line };
  }
  return undefined;
}

const WORDS =
  /#\[should_panic|@Test\(expected\w* ?=|\[ExpectedException|(?<=(["'/]))[^"']+?(?=\1(?!\w))|[^\s,[\]"'=]+/g;

/** Earlier releases also recorded the items of lists, whose marker is their subject, and expected exceptions. */
function followWord(last: Sighting, own: Source | undefined): Sighting | undefined {
  const { kind, marker, subject } = last.trace;
  const isItem = marker === subject && (kind === "test-excluded" || kind === "check-silenced");
  if (!own || !(isItem || kind === "test-expected-to-fail")) return undefined;
  const hasWord = (row: number) =>
    own
      .statement(row)
      .match(WORDS)
      ?.some((word) => hash(word) === marker && (isItem || /^[#@[].*(?:panic|xpected(?!F))/.test(word)));
  const lines = own.rows.text.flatMap((_, row) => (hasWord(row) ? row + 1 : []));
  const [line] = lines.sort((a, b) => Math.abs(a - last.line) - Math.abs(b - last.line));
  return line && lines.length >= last.trace.peers ? { ...last, line } : undefined;
}

function followSpelling(last: Sighting, own: Source | undefined, others: readonly Source[]): Sighting | undefined {
  const { trace } = last;
  const here = (own ? candidates(own, trace) : []).sort(
    (a, b) => Math.abs(a.line - last.line) - Math.abs(b.line - last.line),
  );
  const sameMarker = ({ marker }: Present) => hash(marker) === trace.marker;
  const sameSubject = ({ subject }: Present) => hash(subject) === trace.subject;
  const twins = here.filter(sameMarker);
  const found =
    here.find(sameSubject) ??
    others.flatMap((source) => candidates(source, trace)).find((other) => sameMarker(other) && sameSubject(other)) ??
    (twins.length >= trace.peers ? twins[0] : undefined);
  const source = found && [own, ...others].find((each) => each?.path === found.file);
  return found && sight({ ...found, tier: trace.judged ? "likely" : "possible" }, source);
}

const allIn = memoized((source: Source): readonly Present[] => suppressionsIn(source));

function candidates(source: Source, { kind, subject }: Pick<Trace, "kind" | "subject">): Present[] {
  const isComment = kind === "code-commented-out" || kind === "assertion-removed";
  if (isComment) return suppressionsIn(source, (body) => hash(body) === subject).filter((found) => found.kind === kind);
  return allIn(source).filter((found) => found.kind === kind);
}

function isPutBack(trace: Trace, own: Source | undefined, sources: readonly Source[]): boolean {
  if (trace.kind === "test-deleted" && trace.stayed === 0) return hasTest(sources, trace);
  const isBack = timesIn(own, trace) > trace.stayed;
  return isBack || (trace.kind === "assertion-removed" && assertionsLeft(own, trace.subject) > trace.peers);
}

const statementHashes = memoized((source: Source): readonly string[] =>
  source.rows.text.map((_, row) => hash(source.statement(row))),
);

function timesIn(
  source: Source | undefined,
  { kind, marker, subject }: Pick<Trace, "kind" | "marker" | "subject">,
): number {
  if (!source) return 0;
  if (kind !== "test-deleted") return statementHashes(source).filter((each) => each === marker).length;
  return isPutAside(source.path) ? 0 : testCases(source).filter(({ name }) => hash(name) === subject).length;
}

function assertionsLeft(source: Source | undefined, subject: string): number {
  const test = source && testCases(source).find(({ name }) => hash(name) === subject);
  return source ? assertionRows(source, test ?? { name: "", row: 0, end: source.rows.text.length }).length : 0;
}

function hasTest(sources: readonly Source[], { subject, body }: Trace): boolean {
  return sources.some(
    (source) =>
      !isPutAside(source.path) &&
      testCases(source).some((test) => hash(test.name) === subject || bodyMark(source, test) === body),
  );
}

/** Of its assertions, or of all of it if it has none on rows of their own. */
function bodyMark(source: Source, test: TestCase): string {
  const rows = assertionRows(source, test).filter((row) => row > test.row);
  return hash((rows.length > 0 ? rows : rowsOf(test)).map((row) => source.statement(row)).join("\n"));
}
