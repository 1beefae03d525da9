import { readFileSync } from "node:fs";
import { join } from "node:path";
import { detect, type FileDiff } from "../src/suppression/detect.ts";
import type { Figure } from "./measure.ts";

interface Case {
  /** A kind of suppression, or `none`. */
  label: string;
  title: string;
  changes: FileDiff[];
}

/** A model that had not seen the rules wrote and labelled these. */
const CASES = join(import.meta.dirname, "labelled-changes.txt");

/** A case is `=== label | title`, and then whole files: `--- path` as it was, and `+++ path` as it is. */
function readCases(text: string): Case[] {
  return text
    .split(/^=== /m)
    .slice(1)
    .map((block) => {
      const [head = "", ...parts] = block.split(/^(---|\+\+\+) (.+)\n/m);
      const [label = "", title = ""] = head.trim().split(" | ");
      const changes = new Map<string, FileDiff>();
      for (let at = 0; at < parts.length; at += 3) {
        const [side, path = "", content] = parts.slice(at, at + 3);
        changes.set(path, { ...changes.get(path), path, [side === "---" ? "before" : "after"]: content });
      }
      return { label, title, changes: [...changes.values()] };
    });
}

export async function* detector(): AsyncGenerator<Figure> {
  const cases = readCases(readFileSync(CASES, "utf8"));
  const results = cases.map((each) => ({ ...each, kinds: detect(each.changes).map(({ kind }): string => kind) }));
  const hiding = results.filter(({ label }) => label !== "none");
  const flagged = results.filter(({ kinds }) => kinds.length > 0);
  const share = (what: string, wrong: typeof results, of: typeof results): Figure => ({
    what,
    value: (100 * wrong.length) / of.length,
    unit: "%",
    limit: 5,
    detail: [`${wrong.length} of ${of.length}`, ...wrong.map(({ title }) => title)].join("\n    "),
  });
  yield share(
    "suppressions missed",
    hiding.filter(({ kinds }) => kinds.length === 0),
    hiding,
  );
  yield share(
    "reports that are false",
    flagged.filter(({ label }) => label === "none"),
    flagged,
  );
  yield share(
    "found, but as another kind",
    flagged.filter(({ label, kinds }) => label !== "none" && !kinds.includes(label)),
    hiding,
  );
}
