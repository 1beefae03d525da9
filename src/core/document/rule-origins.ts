import { splitBatch } from "#core/git/objects.ts";
import { tryGitSync } from "#core/git/run.ts";
import { shortHash } from "#core/platform/hash.ts";
import { logError } from "#core/platform/log.ts";
import { documentName, type Project } from "#core/project/project.ts";
import { projectState } from "#core/state/store.ts";
import { redact } from "#core/text/redact.ts";
import { readEntries } from "./entries.ts";
import { parseIfValid } from "./parse.ts";
import { labelKey } from "./sections.ts";
import type { DocumentView } from "./view.ts";

/** By a hash of the rule's words: whether it was given in this clone. Git is asked once for each rule. */
type Verdicts = Record<string, boolean>;

const MAX_VERSIONS = 200;
/** What a rebase leaves as it was. */
const IDENTITY = "%ae %at %s";

const keyOf = (text: string) => shortHash(labelKey(redact(text)), 16);
const fileOf = (project: Project) => projectState<{ own: Verdicts }>(project, "rule-origins");
const stored = (project: Project) => fileOf(project).read()?.own ?? {};

/** Marks the standing instructions that came with a clone or a pull. */
export function withOrigins(project: Project, view: DocumentView): DocumentView {
  if (!project.git || view.instructions.length === 0) return view;
  const keys = view.instructions.map(({ text }) => keyOf(text));
  const known = stored(project);
  const unknown = keys.filter((key) => known[key] === undefined);
  const own = unknown.length > 0 ? remember(project, askGit(project, unknown)) : known;
  const instructions = view.instructions.map((rule, index) =>
    own[keys[index] ?? ""] ? rule : { ...rule, origin: "repository" as const },
  );
  return { ...view, instructions };
}

/** For rules that a handover in this clone gives as the user's. */
export function claimRules(project: Project, texts: readonly string[]): void {
  if (project.git && texts.length > 0) remember(project, Object.fromEntries(texts.map((text) => [keyOf(text), true])));
}

function remember(project: Project, verdicts: Verdicts): Verdicts {
  const own = { ...stored(project), ...verdicts };
  try {
    fileOf(project).write({ own });
  } catch (error) {
    logError("noting where rules came from", error);
  }
  return own;
}

/** A rule is the user's if no commit has it yet, or if they made the first that does, here. An author's name alone proves nothing. */
function askGit(project: Project, keys: readonly string[]): Verdicts {
  const rows = (...args: string[]) => tryGitSync(project.root, args)?.toString().split("\n").filter(Boolean);
  const log = (...args: string[]) => rows("log", "--no-show-signature", ...args);
  const name = documentName(project);
  const range = ["--exclude=refs/handover*", "--exclude=refs/stash", "--all", "--full-history", "--date-order"];
  const commits = log(...range, `--max-count=${MAX_VERSIONS}`, `--format=%H ${IDENTITY}`, "--", name)?.reverse();
  if (commits?.length === 0) return Object.fromEntries(keys.map((key) => [key, true]));
  const versions =
    commits &&
    rulesAt(
      project,
      commits.map((row) => `${row.split(" ")[0]}:${name}`),
    );
  if (!versions) return {};

  const user = /<(.*)>/.exec(rows("var", "GIT_AUTHOR_IDENT")?.[0] ?? "")?.[1];
  const madeHere = new Set(
    log("--walk-reflogs", "--all", "--grep-reflog=^commit", `--format=${IDENTITY}`)?.filter((row) =>
      row.startsWith(`${user} `),
    ),
  );
  const isOwn = (key: string) => {
    const first = versions.findIndex((rules) => rules.has(key));
    const mayBeOlder = first === 0 && commits.length === MAX_VERSIONS;
    return first === -1 || (!mayBeOlder && madeHere.has(commits[first]?.replace(/^\S+ /, "") ?? ""));
  };
  return Object.fromEntries(keys.map((key) => [key, isOwn(key)]));
}

function rulesAt(project: Project, objects: readonly string[]): Set<string>[] | undefined {
  const output = tryGitSync(project.root, ["cat-file", "--batch"], `${objects.join("\n")}\n`);
  return output && splitBatch(output, objects.length).map((bytes) => (bytes ? rulesIn(bytes) : new Set()));
}

function rulesIn(bytes: Buffer): Set<string> {
  const document = parseIfValid(bytes);
  return new Set(
    (document ? readEntries(document) : []).flatMap(({ kind, text }) => (kind === "instructions" ? keyOf(text) : [])),
  );
}
