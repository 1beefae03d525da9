import { relativeInside } from "#core/platform/paths.ts";
import { filesNamedBy } from "#core/shell/writes.ts";
import { asObject, asObjects, asString, type JsonObject } from "#core/text/json.ts";
import type { Run } from "#core/transcript/run.ts";
import type { GitAction } from "./git-work.ts";

export interface FileChange {
  path: string;
  at?: string;
  /** When the session first changed the file, where that was earlier. */
  since?: string;
  model?: string;
  asked?: string;
  branch?: string;
  /** The functions, types and tests that it added. */
  names?: string[];
}

const MAX_CHANGES_A_FILE = 3;
const MAY_WRITE =
  /(?:^|[\s;&|(])(?:(?:sed|perl) -\S*i|(?:tee|touch|rm|mv|cp) |>>?(?![&=>]| ?\/(?:dev|tmp)\/))|\w>>? ?[\w.]+\.\w/;

/** The files in the session's folder that a command changed, by the client's account or by its own arguments. */
export function filesChangedBy(run: Run, folder: string): string[] {
  const { command, isError, details = {}, cwd } = run.ran;
  const mayWrite = !isError && MAY_WRITE.test(command);
  if (!mayWrite && !details.bashEditDiff && !details.staleReadFileStateHint) return [];
  const diff = asObject(details.bashEditDiff);
  const hinted = /modified \d+ files? you've previously read: (.*?)(?: and \d+ more)?\. Call/.exec(
    asString(details.staleReadFileStateHint) ?? "",
  );
  const names = [
    ...asObjects(diff.files).map(({ filePath }) => filePath),
    ...[diff.changedFiles].flat(),
    ...(hinted?.[1]?.split(", ").map((name) => (/^(?:\/|\w:)/.test(name) ? name : `${cwd}/${name}`)) ?? []),
    ...(mayWrite ? run.programs.flatMap(filesNamedBy) : []),
  ];
  const separator = folder.includes("\\") ? "\\" : "/";
  return [...new Set(names)].flatMap((name) => {
    const inner = typeof name === "string" && relativeInside(asPosix(folder), asPosix(name));
    return inner && !/(?:^|\/)(?:\.git|node_modules)\//.test(inner)
      ? [folder, ...inner.split("/")].join(separator)
      : [];
  });
}

const DEFINITION =
  /^[ \t]{0,8}(?:(?:export|default|pub|public|private|async|static) )*(?:func(?: \([^)\n]*\))?|function|def|defp|defmodule|fn|fun|class|interface|struct|enum|trait|type) ([A-Za-z_][\w.]{3,80})/gm;
const MAX_NAMES = 6;

/** What an edit defines that the text it replaced did not. */
export function namesAddedBy(input: JsonObject): string[] | undefined {
  const [before = "", after = ""] = [asString(input.old_string), asString(input.new_string ?? input.content)];
  const names = [...after.matchAll(DEFINITION)].flatMap(([, name = ""]) => (before.includes(name) ? [] : name));
  // A copy, since a match would keep the whole of its text in memory.
  return names.length > 0 ? structuredClone([...new Set(names)].slice(0, MAX_NAMES)) : undefined;
}

export function removes({ old_string, new_string }: JsonObject, name: string): boolean {
  return String(old_string).includes(name) && !String(new_string).includes(name);
}

/** A Windows path as Git Bash has it, so that any system can resolve names against it. */
export function asPosix(path: string): string {
  return path.replace(/^(\w):(?=[\\/])/, (_, drive: string) => `/${drive.toLowerCase()}`).replaceAll("\\", "/");
}

/** For each file, its last change under each of the latest requests, with the files in the order of their last change. */
export function latestChanges(changes: readonly FileChange[]): Map<string, FileChange[]> {
  const byFile = new Map<string, FileChange[]>();
  for (const { path, at, since, model, asked, branch, names: added = [] } of changes) {
    const before = byFile.get(path) ?? [];
    const earlier = before.filter((change) => change.asked !== asked).slice(1 - MAX_CHANGES_A_FILE);
    const carried = before.flatMap((change) => (earlier.includes(change) ? [] : (change.names ?? [])));
    const names = [...new Set([...carried, ...added])].slice(-MAX_NAMES);
    byFile.delete(path);
    byFile.set(path, [
      ...earlier,
      {
        path,
        at,
        since: before[0]?.since ?? before[0]?.at ?? since,
        model,
        asked,
        branch,
        names: names.length > 0 ? names : undefined,
      },
    ]);
  }
  return byFile;
}

/** The files in the session's folder that none of its commits took after their last change. */
export function uncommittedFiles(changes: readonly FileChange[], actions: readonly GitAction[], folder = ""): string[] {
  const commits = actions.filter(({ kind }) => kind === "commit");
  const takes = ({ paths }: GitAction, path: string) =>
    paths?.some((name) => `${asPosix(path)}/`.includes(`/${name.replace(/^\.?\/|\/$/g, "")}/`)) ?? true;
  return [...new Map(changes.map(({ path, at }) => [path, at ?? ""]))]
    .filter(
      ([path, at]) =>
        path.startsWith(folder) && !commits.some((commit) => (commit.at ?? "") >= at && takes(commit, path)),
    )
    .map(([path]) => path);
}
