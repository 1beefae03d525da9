import { posix } from "node:path";
import { wordsByFile } from "#core/git/grep.ts";
import { tryGit } from "#core/git/run.ts";
import type { Repository } from "#core/git/status.ts";
import { DOCUMENT_PATH } from "#core/project/project.ts";
import { ProjectFiles } from "#core/project/project-files.ts";
import { definedNames } from "#core/source/definitions.ts";
import type { Contents } from "./target.ts";

export interface Ripple {
  file: string;
  /** 1 if it refers to the change, and 2 if it refers to a file that does. */
  step: number;
  names: string[];
}

/** A name in more files than this is too common to mean the one that changed. */
const MAX_FILES_A_NAME = 40;
const MAX_NAMES = 300;
const NAMELESS = /^(?:index|main|mod|lib|__init__)$/;

/** The files that refer to the changed modules and definitions, two steps out. It goes by words, so any language will do. */
export async function rippleOf(
  repository: Repository,
  base: string | undefined,
  { gitTree, files }: Contents,
): Promise<Ripple[]> {
  const disk = new ProjectFiles(repository);
  const read = (file: string) => disk.read(file)?.toString() ?? "";
  // With no context, a patch holds the changed lines and, in each hunk's header, the definition around them.
  const changed = base
    ? await tryGit(repository.root, ["diff-tree", "-r", "-p", "--unified=0", base, gitTree])
    : files.slice(0, 200).map(read).join("\n");
  const seen = new Set([...files, DOCUMENT_PATH]);

  async function referrers(names: readonly string[], step: number): Promise<Ripple[]> {
    const wanted = [...new Set(names)].filter((name) => name.length > 2).slice(0, MAX_NAMES);
    const hits = [...(await wordsByFile(repository, wanted))];
    const telling = new Set(
      wanted.filter((name) => hits.filter(([, words]) => words.has(name)).length <= MAX_FILES_A_NAME),
    );
    const found = hits.map(([file, words]) => ({ file, step, names: [...words].filter((word) => telling.has(word)) }));
    return found.filter(({ file, names: used }) => used.length > 0 && !seen.has(file) && seen.add(file));
  }

  const first = await referrers(
    [...files.map(moduleName), ...definedNames(changed?.replace(/^(?:[-+]|@@.*@@ )/gm, "") ?? "")],
    1,
  );
  const code = first.filter(({ file }) => !/\.(?:md|txt|json|lock)$/.test(file));
  const second = await referrers(
    code.flatMap(({ file, names }) => [moduleName(file), ...usersOf(names, read(file))]),
    2,
  );
  return [...first, ...second];
}

function moduleName(path: string): string {
  const name = posix.basename(path).replace(/\..*/, "");
  return NAMELESS.test(name) ? posix.basename(posix.dirname(path)).replace(/^src$/, "") : name;
}

/** The definitions under which these names are used. */
function usersOf(names: readonly string[], text: string): string[] {
  let current: string | undefined;
  return text.split("\n").flatMap((row) => {
    current = definedNames(row)[0] ?? current;
    return current && names.some((name) => row.includes(name)) ? current : [];
  });
}
