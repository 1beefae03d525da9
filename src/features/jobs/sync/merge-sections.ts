// Merges a job's text section by section, so that what one side adds never lands under the other's heading.

import type { Three } from "#core/git/merge-text.ts";
import { type Part, splitJob } from "#core/work/job-file.ts";
import { mergeKeepingBoth, toLines, unite } from "./merge-lines.ts";

const ofChangedSide = <T>([base, ours, theirs]: Three<T>): T => (ours === base ? theirs : ours);

/** `lineEnd` stands before the first line while it is merged, as one does before every other. */
export function mergeSections(texts: Three<string>, lineEnd: string): string {
  const files = texts.map((text) => splitJob(text && lineEnd + text));
  const base = byKey(files[0]?.parts ?? []);
  const sides = files.map(({ parts }) => byKey(parts, [...base.keys()])) as Three<Map<string, Part>>;
  const [baseKeys, ourKeys, theirKeys] = sides.map((side) => [...side.keys()]) as Three<string[]>;
  // `unite` follows the order of its last list, which is to be that of the side that moved a section.
  const shared = (keys: string[]) => keys.filter((key) => sides.every((side) => side.has(key))).join("\n");
  const keys = unite(shared(ourKeys) === shared(baseKeys) ? [[], ourKeys, theirKeys] : [[], theirKeys, ourKeys]);
  const parts = keys.map((key) => mergePart(sides.map((side) => side.get(key)) as Three<Part | undefined>));
  const end = ofChangedSide(files.map((file) => file.end) as Three<string>);
  return (parts.join("") + end).replace(/^(?:\r\n?|\n)/, "");
}

/** A person's own section is known by its heading, or by its place if it was given another. */
function byKey(parts: Part[], baseKeys: string[] = []): Map<string, Part> {
  const seen = new Map<string, number>();
  const keys = parts.map(({ name, heading }) => {
    const title = name ?? heading.trim();
    return `${title} ${seen.set(title, (seen.get(title) ?? 0) + 1).get(title)}`;
  });
  return new Map(
    parts.map((part, index) => {
      const [key = "", old = ""] = [keys[index], baseKeys[index]];
      const isRenamed = !part.name && old.startsWith("#") && !baseKeys.includes(key) && !keys.includes(old);
      return [isRenamed ? old : key, part];
    }),
  );
}

function mergePart(parts: Three<Part | undefined>): string {
  const [base, ours, theirs] = parts;
  const body = mergeKeepingBoth(parts.map((part) => toLines(part?.body ?? "")) as Three<string[]>).join("");
  if (ours && theirs) return mergeHeading([base?.heading ?? "", ours.heading, theirs.heading], !ours.name) + body;
  // Of a section that one side removed, only what the other side has added stays.
  const heading = (ours ?? theirs)?.heading;
  if (heading === undefined || (heading.trim() === base?.heading.trim() && !body.trim())) return "";
  return heading + body;
}

/** The gap above, the title and the gap below are three changes. Of two new titles of a person's section, both stay. */
function mergeHeading(headings: Three<string>, isOwn: boolean): string {
  const pieces = headings.map((heading) => heading.split(/(##.*)/));
  const piece = (at: number) => pieces.map((each) => each[at] ?? "") as Three<string>;
  const [above, below] = [ofChangedSide(piece(0)), ofChangedSide(piece(2))];
  const [base, ours, theirs] = piece(1);
  const clashes = isOwn && new Set([base.trim(), ours.trim(), theirs.trim()]).size === 3;
  return (clashes ? above + theirs : "") + above + ofChangedSide([base, ours, theirs]) + below;
}
