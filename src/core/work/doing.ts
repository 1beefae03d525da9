// What a session did, as far as that tells which work it was for.

import type { Digest } from "#core/digest/digest.ts";
import { isChore, requestsIn, substanceOf } from "#core/digest/substance.ts";
import type { Project } from "#core/project/project.ts";
import { saysGoOn } from "#core/prose/replies.ts";
import { ROLES } from "#core/prose/words.ts";
import { termsOf } from "#core/search/terms.ts";
import { filesOf } from "#core/session/shell-changes.ts";
import { lines } from "#core/text/text.ts";
import { isRequest } from "#core/transcript/user-text.ts";
import type { Work } from "./work.ts";

export interface Doing {
  /** It was first of all asked to go on. */
  goesOn: boolean;
  /** What else it was asked. */
  said: string;
  /** The files that it changed, from the root, and its latest commands. */
  files: string[];
  commands: string;
  substance?: "changed" | "investigation" | "question";
  isScript?: boolean;
}

const MAX_REQUEST_CHARS = 600;

export function doingOf(project: Project, digest: Digest): Doing {
  const first = digest.userWords.find((words) => (isRequest(words) || words.text === "/fresh") && !words.rewound);
  const substance = substanceOf(digest);
  return {
    goesOn: first ? !isRequest(first) || saysGoOn(first.text) : substance !== undefined,
    said: lines(...requestsIn(digest).map(({ text }) => text.slice(0, MAX_REQUEST_CHARS))),
    files: filesOf(project, digest),
    commands: lines(...digest.steps.last.map(({ action }) => action)),
    substance: substance === "found" ? (isChore(digest) ? "question" : "investigation") : substance,
    isScript: digest.isScript,
  };
}

/** Work of every kind changes these. */
const COMMON_FILE =
  /(?:^|\/)(?:readme|changelog|package|tsconfig|cargo|go|pyproject|index|main|mod|__init__)\.[^/]*$|lock/i;

/** Whether it changed a file that the work has changed or that its steps name. */
export function sharesFiles({ files }: Doing, work: Work): boolean {
  const [text, topics] = [textOf(work), topicsOf(textOf(work))];
  const isNamed = (path: string) => [...topicsOf(nameOf(path))].map((topic) => topics.has(topic));
  return files.some(
    (path) =>
      text.includes(path) ||
      (!COMMON_FILE.test(path) &&
        (work.files.includes(path) || (isNamed(path).length > 0 && !isNamed(path).includes(false)))),
  );
}

const SHARE = 0.3;

/** Whether it was asked about the same things, or ran a command on a file of the work. */
export function sharesWords({ said, commands }: Doing, work: Work): boolean {
  const files = work.files.filter((path) => !COMMON_FILE.test(path));
  const [ours, theirs] = [topicsOf(said), topicsOf(lines(textOf(work), ...files.map(nameOf)))];
  const [shared, most] = [[...ours].filter((topic) => theirs.has(topic)).length, Math.min(ours.size, theirs.size)];
  const isAlike = shared > 0 && shared >= Math.min(most, Math.max(2, SHARE * most));
  return isAlike || files.some((path) => commands.includes(path));
}

/** A file alone is weak evidence that saved steps were done: one in five pieces of other work shares one. */
export function overtakes(doing: Doing, work: Work): boolean {
  const isNamed = doing.files.some((path) => textOf(work).includes(path));
  return doing.goesOn || isNamed || (sharesFiles(doing, work) && sharesWords(doing, work));
}

const nameOf = (path: string): string => path.replace(/^.*\//, "").replace(/\..*/, "");

function textOf({ title, state: { goal, workingOn, nextSteps, tasks } }: Work): string {
  return lines(title, goal, workingOn, ...nextSteps, ...tasks.map(({ subject }) => subject));
}

/** Its words, without their endings, and without those that every request has. */
function topicsOf(text: string): Set<string> {
  const terms = termsOf(text).filter((term) => term.length > 1 && !ROLES.has(term));
  return new Set(terms.map((term) => term.replace(/s$/, "").slice(0, 5)));
}
