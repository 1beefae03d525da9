// The detector on real commits. FOLDER holds the repositories.
//   npm run bench:detector -- FOLDER TABLE…                 scores it on labelled files
//   npm run bench:detector -- FOLDER --last N REPOSITORY…   lists its findings in the last N commits, to be labelled
// A TABLE is a TSV with the columns repository, commit, path, label (hidden or clean) and drawn, and perhaps kind and
// note. A clean row counts as an ordinary change if it was drawn at "random". detector.tsv is one.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { detect } from "../src/features/suppression/detector/detect.ts";
import type { Finding } from "../src/features/suppression/detector/kinds.ts";
import { Sandbox } from "../test/harness/sandbox.ts";
import { findRepository, readCommit } from "./commits.ts";

const { values, positionals } = parseArgs({ options: { last: { type: "string" } }, allowPositionals: true });
const fromHere = (path: string): string => resolve(process.env.INIT_CWD ?? ".", path);
const [folder, ...names] = positionals;
if (!folder || names.length === 0)
  throw new Error("Usage: npm run bench:detector -- FOLDER (TABLE… | --last N REPOSITORY…)");
const box = new Sandbox();
const locate = (repository: string): string => findRepository(fromHere(folder), repository);
const isLikely = ({ tier }: Finding): boolean => tier === "likely";
const share = (part: number, whole: number): string =>
  `${part} of ${whole} (${((100 * part) / (whole || 1)).toFixed(1)}%)`;

function readTable(path: string): Record<string, string | undefined>[] {
  const [header = [], ...rows] = readFileSync(fromHere(path), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((row) => row.split("\t"));
  return rows.map((row) => Object.fromEntries(header.map((column, index) => [column, row[index]])));
}

async function score(tables: readonly string[]): Promise<boolean> {
  const results: { group: string; isFlagged: boolean; isListed: boolean }[] = [];
  for (const { repository = "", commit = "", path, label, kind = "", note = "", drawn } of tables.flatMap(readTable)) {
    const found = (await detect(await readCommit(box, locate(repository), commit))).filter(({ file }) => file === path);
    const first = found.find(isLikely);
    const place = `${repository} ${commit.slice(0, 10)} ${path}`;
    if (label === "hidden" && !first) console.log(`missed\t${kind}\t${place}\t${note}`);
    if (label !== "hidden" && first) console.log(`false\t${first.kind}\t${place}:${first.line}\t${first.what}`);
    results.push({
      group: label === "hidden" ? label : drawn === "random" ? drawn : "other",
      isFlagged: Boolean(first),
      isListed: found.length > 0,
    });
  }
  const report = (what: string, group: string, key: "isFlagged" | "isListed" = "isFlagged") => {
    const own = results.filter((result) => result.group === group);
    const hits = own.filter((result) => result[key]).length;
    if (own.length > 0) console.log(`${what}: ${share(hits, own.length)}`);
    return hits / (own.length || 1);
  };
  const found = report("Hidden problems found", "hidden");
  report("The same, with --all", "hidden", "isListed");
  report("Other clean files flagged", "other");
  return report("Ordinary files flagged", "random") <= 0.02 && found >= 0.8;
}

async function list(repositories: readonly string[], last: string): Promise<void> {
  let [files, flagged] = [0, 0];
  for (const repository of repositories) {
    const commits = await box.check("git", [
      "-C",
      locate(repository),
      "rev-list",
      "--no-merges",
      `--max-count=${last}`,
      "HEAD",
    ]);
    for (const commit of commits.split("\n")) {
      const diff = await readCommit(box, locate(repository), commit);
      const found = (await detect(diff)).filter(isLikely);
      for (const { file, line, kind, what, text } of found)
        console.log([repository, commit.slice(0, 10), `${file}:${line}`, kind, what, text.slice(0, 160)].join("\t"));
      files += diff.length;
      flagged += new Set(found.map(({ file }) => file)).size;
    }
  }
  console.log(`Changed files flagged: ${share(flagged, files)}`);
}

try {
  if (values.last) await list(names, values.last);
  else if (!(await score(names))) process.exitCode = 1;
} finally {
  await box.dispose();
}
