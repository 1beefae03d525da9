import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Digest } from "../src/core/digest/digest.ts";
import type { Sandbox } from "../test/harness/sandbox.ts";

/** A session cut after `cut_line` lines, with what the next agent needed to know there. */
export interface Cut {
  path: string;
  cut_line: number;
  /** The next summary in the transcript is the client's own attempt. */
  at_compaction: boolean;
  facts: { kind: string; about: string; needles: string[] }[];
  /** `command` is a part of a command whose last run failed. */
  failures: { command: string; live: boolean }[];
}

class Share {
  #hits = 0;
  #total = 0;

  add(isHit: boolean): boolean {
    this.#total++;
    if (isHit) this.#hits++;
    return isHit;
  }

  /** `whenEmpty` stands for a share of nothing. */
  value(whenEmpty: number): number {
    return this.#total > 0 ? this.#hits / this.#total : whenEmpty;
  }

  toString(): string {
    return `${this.#hits}/${this.#total} (${Math.round(100 * this.value(0))}%)`;
  }
}

const plain = (text: string): string => text.toLowerCase().replace(/[\s`*\\]/g, "");
const holds = (text: string, needles: readonly string[]): boolean =>
  needles.every((needle) => plain(text).includes(plain(needle)));

/** Prints the figures and the misses, and tells whether the targets are met. */
export async function scoreCuts(box: Sandbox, folder: string, cuts: readonly Cut[]): Promise<boolean> {
  const [facts, ours, theirs, live, dead] = [new Share(), new Share(), new Share(), new Share(), new Share()];
  for (const { path, cut_line, at_compaction, facts: needed, failures } of cuts) {
    const rows = readFileSync(join(folder, path), "utf8").split("\n");
    const cut = box.write("cut.jsonl", `${rows.slice(0, cut_line).join("\n")}\n`);
    const miss = (what: string) => console.log(`missed ${path}:${cut_line}: ${what}`);

    const text = needed.length > 0 ? await box.cli("digest", cut) : "";
    for (const { kind, needles } of needed)
      if (!facts.add(holds(text, needles))) miss(`${kind}: ${needles.join(" + ")}`);

    const record = at_compaction && rows.slice(cut_line).find((row) => row.includes('"isCompactSummary":true'));
    if (record) {
      const summary: string = JSON.parse(record).message.content;
      const sized = await box.cli("digest", cut, "--max-chars", String(summary.length));
      for (const { needles } of needed) {
        ours.add(holds(sized, needles));
        theirs.add(holds(summary, needles));
      }
    }

    const { failing }: Digest = await box.json("digest", cut);
    for (const { command, live: isLive } of failures) {
      const isShown = (isLive ? live : dead).add(failing.some((failure) => holds(failure.command, [command])));
      if (isShown !== isLive) miss(`${isLive ? "live failure not shown" : "dead failure shown"}: ${command}`);
    }
  }
  console.log(`${cuts.length} cuts, needed facts in a digest of the default size: ${facts}`);
  console.log(`At their compactions, Claude Code's summary: ${theirs}; a digest of that size: ${ours}`);
  console.log(`Failures shown: live ${live}, dead ${dead}`);
  return facts.value(1) >= 0.85 && ours.value(1) >= theirs.value(1) && live.value(1) >= 0.8 && dead.value(0) <= 0.2;
}
