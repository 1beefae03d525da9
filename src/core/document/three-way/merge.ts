import { hasConflict, mergeTexts, type Three } from "#core/git/merge-text.ts";
import { present } from "#core/text/text.ts";
import { editableCopy, newDocument, sectionOf, spaceBlocks } from "../edit.ts";
import { entryKey, markVerified } from "../entries.ts";
import { type Generation, idOf, readGenerations } from "../generations.ts";
import { parseDocument } from "../parse.ts";
import { SECTION_KEYS } from "../sections.ts";
import { type Document, renderDocument } from "../tree.ts";
import { type Piece, piecesOf } from "./pieces.ts";
import { type Filling, fill, type Skeleton, skeletonOf } from "./skeleton.ts";

interface Side {
  name: string;
  pieces: Map<string, Piece>;
  skeleton: Skeleton;
  log: Generation[];
}

/**
 * Merges two branches' documents. What code looks after merges by its meaning. A person's own text
 * merges line by line, and may come back with conflict markers.
 */
export async function mergeThreeWay(texts: Three<string>): Promise<string> {
  const documents = texts.map((text) =>
    text.trim() ? editableCopy(parseDocument(text.replace(/\r\n?/g, "\n"))) : newDocument(),
  );
  for (const key of SECTION_KEYS.filter((known) =>
    documents.some(({ sections }) => sections.some((section) => section.key === known)),
  )) {
    for (const document of documents) sectionOf(document, key);
  }
  for (const document of documents) spaceBlocks(document);
  const [base, ours, theirs] = documents.map((document, index) =>
    sideOf(document, index === 1 ? "ours" : "theirs"),
  ) as Three<Side>;
  const skeleton = await mergeTexts([base.skeleton.text, ours.skeleton.text, theirs.skeleton.text]);
  // Going by the logs, not by who merges whom, gives the same result in both directions.
  const [older, newer] = recency(ours, theirs) > recency(theirs, ours) ? [theirs, ours] : [ours, theirs];
  const merged = spaced(fill(skeleton, mergePieces(base, older, newer)));
  return texts[1].includes("\r\n") ? merged.replaceAll("\n", "\r\n") : merged;
}

function spaced(text: string): string {
  if (hasConflict(text)) return text;
  const document = parseDocument(text);
  spaceBlocks(document);
  return renderDocument(document);
}

function sideOf(document: Document, name: string): Side {
  const pieces = piecesOf(document);
  return { name, pieces, skeleton: skeletonOf(document, pieces.values()), log: readGenerations(document) };
}

/** Open work stays shown. Then a save that the other side has not seen is the newer, and only then a clock decides. */
function recency({ log }: Side, other: Side): string {
  const last = log.at(-1);
  const lacks = (lines: readonly Generation[], line: Generation) => !lines.some((each) => idOf(each) === idOf(line));
  const endsIt = (line: Generation) => line.ends && (!line.work || !last?.work || line.work === last.work);
  const isOpen = last && !last.ends && !other.log.some((line) => endsIt(line) && lacks(log, line));
  return `${isOpen ? 1 : 0} ${last && lacks(other.log, last) ? 1 : 0} ${last?.at ?? ""} ${last?.summary ?? ""}`;
}

/** The states of two pieces of work are not mixed. The one that isn't shown stays on record, and on its branch. */
function areApart(sides: Three<Side>): boolean {
  const [base, older, newer] = sides.map(({ log, pieces }) => [log.at(-1)?.work, pieces.get("alignment goal")?.raw]);
  const differ = (one = base, other = base) => one?.every((value, index) => value !== other?.[index]);
  return Boolean(older?.[0] && newer?.[0] && differ(older, newer) && (differ(older) || differ(newer)));
}

const OF_THE_WORK = /^(?:nextSteps|tasks|alignment|state (?!environment|verify))/;

function mergePieces(base: Side, older: Side, newer: Side): Filling[] {
  const savedSinceBase = (side: Side) =>
    [...side.pieces.keys()].filter((name) => name.startsWith("log ") && !base.pieces.has(name));
  const byHand = savedSinceBase(older).length === 0 && savedSinceBase(newer).length === 0;
  // After a squash, both sides have history that the base lacks. Only then can one have retired the other's entry.
  const sharesHistory = savedSinceBase(older).some((name) => newer.pieces.has(name));
  const retired = new Set(
    sharesHistory ? [...older.log, ...newer.log].flatMap((generation) => generation.retired) : [],
  );

  const isApart = savedSinceBase(older).length > 0 && areApart([base, older, newer]);
  const fillings: Filling[] = [];
  const seen = new Set<string>();
  for (const name of new Set([...older.pieces.keys(), ...newer.pieces.keys()])) {
    const versions = [base, older, newer].map(({ pieces }) => pieces.get(name)) as Three<Piece | undefined>;
    const [, a, b] = versions;
    const { section, entry, blocks } = (b ?? a) as Piece;
    const isRetired = entry && !(a && b) && retired.has(entry.id);
    const isNewers = OF_THE_WORK.test(name) && isApart;
    const raw = isRetired
      ? ""
      : entry
        ? mergeEntry(versions, byHand)
        : isNewers
          ? (b?.raw ?? "")
          : mergeState(versions, byHand);
    const text = raw ?? `<<<<<<< ${older.name}\n${a?.raw ?? ""}=======\n${b?.raw ?? ""}>>>>>>> ${newer.name}\n`;
    if (!text || (entry && seen.has(entryKey(entry)))) continue;
    if (entry) seen.add(entryKey(entry));
    fillings.push({
      section,
      raw: blocks[0]?.kind === "paragraph" ? `\n${text}\n` : text,
      slot: blocks[0] && (b ? newer : older).skeleton.slotOf.get(blocks[0]),
    });
  }
  // The last line of the log says which work is shown.
  const isLast = ({ raw }: Filling) =>
    raw === [...newer.pieces.values()].findLast(({ section }) => section === "log")?.raw;
  const last = fillings.findLast(isLast);
  return [...fillings.filter((filling) => filling !== last), ...present(last)];
}

/** The side that changed it wins, and the newer if both did. `undefined` is a conflict. */
function mergeState([base, older, newer]: Three<Piece | undefined>, byHand: boolean): string | undefined {
  const [was = "", a = "", b = ""] = [base?.raw, older?.raw, newer?.raw];
  if (b === was || a === b) return a;
  return a !== was && byHand ? undefined : b;
}

/** A removal holds. Code moves citations and marks on both sides; two rewordings are a person's conflict. */
function mergeEntry(versions: Three<Piece | undefined>, byHand: boolean): string | undefined {
  const [base, older, newer] = versions.map((piece) => piece?.entry);
  if (!older || !newer) return base ? "" : (older ?? newer)?.block.raw;
  const reworded = [older, newer].filter(({ text }) => text !== base?.text);
  if (reworded.length === 2 && older.text !== newer.text && (byHand || !newer.meta.trace)) return undefined;
  const winner =
    [older, newer].find(({ meta }) => meta.accepted) ??
    reworded.at(-1) ??
    (newer.block.raw === base?.block.raw ? older : newer);
  if (!winner.verified && !base?.verified && (older.verified || newer.verified)) markVerified(winner);
  return winner.block.raw;
}
