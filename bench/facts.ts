// How much of real sessions a digest keeps. Usage: npm run bench:facts -- FOLDER
// FOLDER holds transcripts, with an expected.json of {"path.jsonl": {files, openTasks, userWords}}, a needed.json, or both.
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Digest } from "../src/core/digest/digest.ts";
import { fold } from "../src/core/text/text.ts";
import { Sandbox } from "../test/harness/sandbox.ts";
import { type Cut, scoreCuts } from "./needed.ts";

type Facts = Record<"files" | "openTasks" | "userWords", string[]>;

const KINDS = ["files", "openTasks", "userWords"] as const;

class Score {
  readonly #tally = { files: [0, 0], openTasks: [0, 0], userWords: [0, 0] } satisfies Record<string, [number, number]>;
  readonly misses: string[] = [];

  add(where: string, facts: Facts, isKept: (kind: keyof Facts, fact: string) => boolean): void {
    for (const kind of KINDS) {
      for (const fact of facts[kind]) {
        this.#tally[kind][1]++;
        if (isKept(kind, fact)) this.#tally[kind][0]++;
        else this.misses.push(`${where}: ${kind}: ${fact.slice(0, 80)}`);
      }
    }
  }

  reaches(share: number): boolean {
    return Object.values(this.#tally).every(([kept, total]) => kept >= share * total);
  }

  toString(): string {
    return KINDS.map((kind) => `${kind} ${this.#tally[kind].join("/")}`).join(", ");
  }
}

function factsOf({ files, openTasks, userWords }: Digest): Facts {
  return {
    files,
    openTasks: openTasks.map(({ subject }) => fold(subject)),
    userWords: userWords.map(({ text }) => fold(text)),
  };
}

/** A file is named by its base name, and a task or a message by its first 40 characters. */
function namedIn(text: string): (kind: keyof Facts, fact: string) => boolean {
  const folded = fold(text);
  return (kind, fact) => folded.includes(kind === "files" ? (fact.split(/[\\/]/).at(-1) ?? fact) : fact.slice(0, 40));
}

const argument = process.argv[2];
if (!argument) throw new Error("Usage: npm run bench:facts -- FOLDER");
const folder = resolve(process.env.INIT_CWD ?? ".", argument);
const labels = (name: string) =>
  existsSync(join(folder, name)) ? JSON.parse(readFileSync(join(folder, name), "utf8")) : undefined;
const [expected, needed]: [Record<string, Facts>, Cut[]] = [labels("expected.json") ?? {}, labels("needed.json") ?? []];
if (Object.keys(expected).length + needed.length === 0)
  throw new Error(`${folder} has no expected.json or needed.json.`);
const box = new Sandbox();
const isEnough = needed.length === 0 || (await scoreCuts(box, folder, needed));
const [whole, ours, theirs] = [new Score(), new Score(), new Score()];
let compactions = 0;

for (const [name, facts] of Object.entries(expected)) {
  const found = factsOf(await box.json("digest", join(folder, name)));
  whole.add(name, facts, (kind, fact) => found[kind].includes(kind === "files" ? fact : fold(fact)));

  const rows = readFileSync(join(folder, name), "utf8").split("\n");
  for (const [index, row] of rows.entries()) {
    const record = row.includes('"isCompactSummary":true') && JSON.parse(row);
    if (!record?.isCompactSummary) continue;
    const summary: string = record.message.content;
    const before = box.write("before.jsonl", rows.slice(0, index - 1).join("\n"));
    const digest: Digest = await box.json("digest", before);
    const known = factsOf({ ...digest, userWords: digest.userWords.filter(({ rewound }) => !rewound) });
    ours.add(
      `${name}:${index}`,
      known,
      namedIn(await box.cli("digest", before, "--max-chars", String(summary.length))),
    );
    theirs.add(name, known, namedIn(summary));
    compactions++;
  }
}
await box.dispose();

if (Object.keys(expected).length > 0) {
  console.log(`${Object.keys(expected).length} whole sessions, digest --json: ${whole}`);
  console.log(`${compactions} compactions, Claude Code's summary: ${theirs}`);
  console.log(`${compactions} compactions, a digest of that size: ${ours}`);
}
for (const miss of [...whole.misses, ...ours.misses]) console.log(`missed ${miss}`);
process.exitCode = isEnough && whole.reaches(1) && ours.reaches(0.98) ? 0 : 1;
