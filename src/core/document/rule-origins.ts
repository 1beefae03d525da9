// Which of the words that a document puts in the user's mouth were said in this clone.

import { shortHash } from "#core/platform/hash.ts";
import { logError } from "#core/platform/log.ts";
import type { Project } from "#core/project/project.ts";
import { projectState } from "#core/state/store.ts";
import { redact } from "#core/text/redact.ts";
import { present } from "#core/text/text.ts";
import { readEntries } from "./entries.ts";
import { readField, readList } from "./fields.ts";
import { labelKey } from "./sections.ts";
import type { Document } from "./tree.ts";
import type { DocumentView } from "./view.ts";
import { askGit, type Verdicts } from "./written-here.ts";

interface Quoted {
  description?: string;
  words: readonly string[];
}

/** With the `ident` attribute, git fills this in anew for each version of the file. */
const EXPANDED_ID = /\$Id: ?[^$ ]* ?\$/g;

const keyOf = (text: string) => shortHash(labelKey(redact(text.replace(EXPANDED_ID, "Id"))), 16);
/** Apart from the rules' keys, since having said something once does not make it a rule. */
const keysOfQuoted = (quoted?: Quoted) =>
  present(quoted?.description, ...(quoted?.words ?? [])).map((text) => `q${keyOf(text)}`);

const fileOf = (project: Project) => projectState<{ own: Verdicts }>(project, "rule-origins");

/** Marks the standing instructions, and the quotes of a recovered session, that came with a clone or a pull. */
export function withOrigins(project: Project, view: DocumentView): DocumentView {
  const [rules, quotes] = [view.instructions.map(({ text }) => keyOf(text)), keysOfQuoted(view.recovered)];
  if (!project.git || rules.length + quotes.length === 0) return view;
  const known = stored(project);
  const unknown = [...rules, ...quotes].filter((key) => known[key] === undefined);
  const own = unknown.length > 0 ? remember(project, askGit(project, unknown, keysIn)) : known;
  const marked = <T>(item: T, isOwn?: boolean) => (isOwn ? item : { ...item, origin: "repository" as const });
  const areQuotesOwn = quotes.every((key) => own[key]);
  return {
    ...view,
    instructions: view.instructions.map((rule, index) => marked(rule, own[rules[index] ?? ""])),
    recovered: view.recovered && marked(view.recovered, areQuotesOwn),
  };
}

/** For rules that a handover in this clone gives as the user's, and for what a takeover here quotes. */
export function claimRules(project: Project, texts: readonly string[], quoted?: Quoted): void {
  const keys = [...texts.map(keyOf), ...keysOfQuoted(quoted)];
  if (project.git && keys.length > 0) remember(project, Object.fromEntries(keys.map((key) => [key, true])));
}

function keysIn(document: Document): string[] {
  return [
    ...readEntries(document).flatMap(({ kind, text }) => (kind === "instructions" ? keyOf(text) : [])),
    ...keysOfQuoted({ description: readField(document, "recovered"), words: readList(document, "recoveredWords") }),
  ];
}

/** Git is asked once for each text, or every time if the answers can't be kept. */
function stored(project: Project): Verdicts {
  try {
    return fileOf(project).read()?.own ?? {};
  } catch (error) {
    logError("reading where rules came from", error);
    return {};
  }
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
