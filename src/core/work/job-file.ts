// A job's Markdown. An edit changes only its own lines, so what a person wrote stays.

import { fromInline, normalise, toCode, toInline } from "#core/document/inline.ts";
import { readTask, renderTask } from "#core/document/tasks.ts";
import type { WorkState } from "#core/document/view.ts";
import { HandoverError, refuseNewer } from "#core/platform/errors.ts";
import { lines, oneLine, present } from "#core/text/text.ts";
import { type Job, type JobHead, PRIORITIES, type Priority, readPriority } from "./job.ts";

const FORMAT = 1;
/** "Base:" and "Issue:" also start a person's sentences, so they are fields only before a branch and an address. */
const FIELD =
  /^[-*+]?[ \u00a0]*\**(status|priority|milestone|after|paths|role|created|base(?=[*: \u00a0]+?\S+[ \u00a0]*$)|issue(?=[*: \u00a0]+\S+\/\d+>?[ \u00a0]*$))\**:\** *(.*)$/gim;
const STATE_FIELD = /(?:\r\n?|\n|^)[-*+][ \u00a0]\**(goal|scope|working.on|plan|failing|next.step|task)\**:\** *(.*)/gi;
const SECTIONS = {
  description: "Description",
  criteria: "Acceptance Criteria",
  notes: "Notes",
  state: "Handover State",
};
type SectionName = keyof typeof SECTIONS;
const BY_TITLE = new Map(Object.entries(SECTIONS).map(([name, title]) => [title.toLowerCase(), name as SectionName]));

const SUBJECT = /^#[ \u00a0]+(?=.*\S)(.*)/m;
const FENCE = /^[ \t]*((?:[-*+]|\d+[.)]) +)?(`{3,}(?!.*`)|~{3,})(.*)/gm;
const HEADING = /^##[ \u00a0].*/gm;
export const FIELD_NAMES = [
  "subject",
  "status",
  "priority",
  "milestone",
  "after",
  "paths",
  "role",
  "base",
  "issue",
  "created",
] as const;
export type FieldName = (typeof FIELD_NAMES)[number];

/** The head, or a section. */
export interface Part {
  /** A person's own section has none. */
  name?: SectionName | "head";
  /** With the empty lines around it, up to the last line end before the body. */
  heading: string;
  body: string;
}

/** The text at the same length, with NUL for what follows the first line of a code fence: no field or heading is in there. */
export function maskFences(text: string): string {
  if (!text.includes("```") && !text.includes("~~~")) return text;
  let [masked, open] = ["", { mark: "", end: 0 }];
  for (const { 0: line, 1: item, 2: mark = "", 3: rest = "", index } of text.matchAll(FENCE)) {
    if (!open.mark) open = { mark, end: index + line.length };
    else if (mark.startsWith(open.mark) && !item && !rest.trim()) {
      masked += text.slice(masked.length, open.end) + "\0".repeat(index + line.length - open.end);
      open = { mark: "", end: 0 };
    }
  }
  return masked + text.slice(masked.length);
}

/** The parts and `end` join to the same bytes. The line ends between two parts belong to the second. */
export function splitJob(text: string): { parts: Part[]; end: string } {
  const headings = [...maskFences(text).matchAll(HEADING)];
  const ends = [...headings.map(({ index }) => index), text.length].map((at) => endOfTextBefore(text, at));
  const sections = headings.map(({ 0: title, index }, at): Part => {
    const [start, end = 0] = [ends[at], ends[at + 1]];
    const rest = text.slice(index + title.length, end);
    const gap = /^\s*/.exec(rest)?.[0].replace(/(?:\r\n?|\n)[^\r\n]*$/, "") ?? "";
    return { name: nameOf(title), heading: text.slice(start, index) + title + gap, body: rest.slice(gap.length) };
  });
  return {
    parts: [{ name: "head", heading: "", body: text.slice(0, ends[0]) }, ...sections],
    end: text.slice(ends.at(-1)),
  };
}

/** Where the last line before `at` that is not empty ends. */
function endOfTextBefore(text: string, at: number): number {
  const end = text.slice(0, at).trimEnd().length;
  return end && end + text.slice(end, at).search(/[\r\n]|$/);
}

const joinJob = (parts: Part[], end: string): string => parts.map(({ heading, body }) => heading + body).join("") + end;

/** The first one. */
export const lineEndOf = (text: string): string => /\r\n?|\n/.exec(text)?.[0] ?? "\n";

function maskedHead(text: string): string {
  const masked = maskFences(text);
  const end = masked.search(HEADING);
  return end === -1 ? masked : masked.slice(0, end);
}

const plainSpaces = (text: string): string => text.replaceAll("\u00a0", " ");
const nameOf = (section: string): SectionName | undefined =>
  BY_TITLE.get(/^## +([\w ]*\w)?/.exec(plainSpaces(section))?.[1]?.toLowerCase() ?? "");

export function parseHead(id: string, text: string): JobHead {
  const head = plainSpaces(maskedHead(text));
  refuseNewer("It", Number(/^\s*<!-- handover job format:(\d+)/m.exec(head)?.[1] ?? FORMAT), FORMAT);
  const subject = SUBJECT.exec(head)?.[1]?.trim();
  if (!subject) throw new HandoverError('It has no subject. Give it a first line such as "# Add the cache".');
  const fields: Record<string, string | undefined> = {};
  for (let row = FIELD.exec(head); row; row = FIELD.exec(head))
    fields[String(row[1]).toLowerCase()] = row[2]?.trim() || undefined;
  const { status = "open", priority = "normal", milestone, after, paths = "", role, base, issue, created } = fields;
  return {
    id,
    subject: fromInline(subject),
    status: readStatus(status),
    priority: requirePriority(priority),
    milestone: milestone && fromInline(milestone),
    after: after?.match(/[^\s,`]+/g) ?? [],
    paths: readPaths(paths),
    role: role && fromInline(role),
    base: base && fromInline(base).replace(/^`(.*)`$/, "$1"),
    issue: issue?.replace(/^<|>$/g, ""),
    created,
  };
}

/** Prose at the top, and a person's own sections, count as the description. */
export function parseJob(id: string, text: string): Job {
  const { parts } = splitJob(plainSpaces(text).replace(/\r\n?/g, "\n"));
  const body = (name: Part["name"]) => parts.find((part) => part.name === name)?.body.trim() ?? "";
  const head = parts[0]?.body ?? "";
  const prose = [
    removeOutsideFences(removeOutsideFences(head, FIELD), /^# .*|<!--.*?-->/gm),
    body("description").replace(/^\\(?=\\*#)/gm, ""),
    ...parts.flatMap((part) => (part.name ? [] : part.heading + part.body)),
  ];
  return {
    ...parseHead(id, head),
    description: present(...prose.map((part) => part.trim())).join("\n\n") || undefined,
    criteria: readItems(body("criteria")),
    notes: readItems(body("notes")),
    ...readState(body("state")),
  };
}

function removeOutsideFences(text: string, pattern: RegExp): string {
  const found = [...maskFences(text).matchAll(pattern)];
  const starts = [0, ...found.map(({ 0: match, index }) => index + match.length)];
  return starts.map((start, at) => text.slice(start, found[at]?.index)).join("");
}

function readStatus(given: string): Job["status"] {
  const key = given.toLowerCase().replace(/[^a-z]/g, "");
  if (key === "done" || key === "dropped") return key;
  if (["open", "claimed", "inreview"].includes(key)) return "open";
  throw new HandoverError(`Its status "${oneLine(given, 40)}" is none of open, done and dropped.`);
}

export function requirePriority(given: string): Priority {
  const priority = readPriority(given);
  if (priority) return priority;
  throw new HandoverError(`The priority "${oneLine(given, 40)}" is none of ${PRIORITIES.join(", ")}.`);
}

/** A glob may hold a comma, so we write each as code. A person need not. */
function readPaths(value: string): string[] {
  const words = value.match(/(`+).+?\1|(?:\{[^}]*\}|[^\s,])+/g) ?? [];
  return words.map((word) => word.replace(/^(`+) ?(.+?) ?\1$/, "$2"));
}

function readItems(body: string): string[] {
  return present(...body.split(/^(?:[-*+]|\d+[.)]) /m).map((item) => fromInline(item.trim())));
}

function readState(body: string): Pick<Job, "state"> {
  if (!body) return {};
  const rows = [...maskFences(body).matchAll(STATE_FIELD)];
  const raw = (name: string) =>
    rows.flatMap(([, key = "", value = ""]) => (key.toLowerCase() === name ? value.trim() : []));
  const all = (name: string) => raw(name).map(fromInline);
  const [[goal], [scope], [workingOn], [plan]] = [all("goal"), all("scope"), all("working on"), all("plan")];
  const tasks = raw("task").map(readTask);
  return {
    state: { goal, scope, workingOn, plan, failingTests: all("failing"), nextSteps: all("next step"), tasks },
  };
}

export type JobEdit = Partial<Omit<Job, "id">> & { note?: string };

export const BLANK_JOB = `# Job\n\n<!-- handover job format:${FORMAT} -->\n`;

/** A key that is `undefined` keeps its value, and an empty one removes it. */
export function editJob(text: string, edit: JobEdit): string {
  const { subject, status, priority, milestone, after, paths, role, base, issue, created } = edit;
  const fields = {
    Subject: subject ? toInline(subject) : undefined,
    Status: status,
    Priority: priority,
    Milestone: milestone && toInline(milestone),
    After: after?.join(", "),
    Paths: paths?.map(toCode).join(", "),
    Role: role && toInline(role),
    Base: base && toInline(base),
    Issue: issue,
    Created: created,
  };
  let edited = text;
  for (const [label, value] of Object.entries(fields)) if (value !== undefined) edited = setField(edited, label, value);

  const { parts, end } = splitJob(edited);
  /** Puts `added` between what `keep` leaves of the section's body. */
  function change(name: SectionName, added: string, keep: (body: string) => string[] = () => []): void {
    const found = parts.findIndex((part) => part.name === name);
    const at = found === -1 ? parts.length : found;
    const lineEnd = lineEndOf((parts[at + 1]?.heading ?? end) + text);
    const [before = "", rest = ""] = keep(parts[at]?.body ?? "");
    const body = before + (added && `\n${added}`.replaceAll("\n", lineEnd)) + rest;
    const heading = parts[at]?.heading ?? `${lineEnd}${lineEnd}## ${SECTIONS[name]}${lineEnd}`;
    parts.splice(at, 1, ...(body.trim() ? [{ name, heading, body }] : []));
  }
  const { description, criteria, notes, note, state } = edit;
  if (description !== undefined) change("description", normalise(description).replace(/^(?=\\*#)/gm, "\\"));
  const list = (items: readonly string[]) => items.map((item) => `- ${toInline(item)}`).join("\n");
  if (criteria) change("criteria", list(criteria));
  if (notes) change("notes", list(notes));
  if (note) change("notes", list([note]), (body) => [body]);
  if (state) change("state", renderState(state), (body) => ["", removeOutsideFences(body, STATE_FIELD)]);
  return joinJob(parts, end);
}

/** Without the rows of its handover state. What a person wrote in that section stays. */
export function withoutState(text: string): string {
  const { parts, end } = splitJob(text);
  const state = parts.find(({ name }) => name === "state");
  if (state) state.body = removeOutsideFences(state.body, STATE_FIELD);
  return joinJob(parts, end);
}

/** The last group of each match is the value. */
function findField(text: string, name: string): RegExpExecArray[] {
  const head = maskedHead(text);
  if (name !== "subject") return [...head.matchAll(FIELD)].filter(([, key]) => key?.toLowerCase() === name);
  const subject = SUBJECT.exec(head);
  return subject ? [subject] : [];
}

/** The lines that give a field, as they are written. The last one counts. */
export const fieldLines = (text: string, name: FieldName): string[] => findField(text, name).map(([line]) => line);

/** Without a line, the field is removed. A text that lacks the field stays as it is. */
export function replaceFieldLine(text: string, name: string, line: string | undefined): string {
  const old = findField(text, name).at(-1);
  if (!old) return text;
  const [before, after] = [text.slice(0, old.index), text.slice(old.index + old[0].length)];
  if (line) return before + line + after;
  return after ? before + after.replace(/^(?:\r\n?|\n)/, "") : before.replace(/(?:\r\n?|\n)$/, "");
}

/** A field that is there keeps its spelling, and gets only the value. */
function setField(text: string, label: string, value: string): string {
  const name = label.toLowerCase();
  const old = findField(text, name).at(-1);
  if (old) {
    const given = old.at(-1) ?? "";
    const start = old[0].slice(0, old[0].length - given.trimStart().length).replace(/\S$/, "$& ");
    return replaceFieldLine(text, name, value && start + value + given.trimStart().slice(given.trim().length));
  }
  if (!value || name === "subject") return text;
  const head = maskedHead(text);
  const last = [...head.matchAll(FIELD)].at(-1);
  const at = last ? last.index + last[0].length : endOfTextBefore(text, head.length);
  const gap = lineEndOf(text.slice(at) + text).repeat(last ? 1 : 2);
  return `${text.slice(0, at)}${gap}- **${label}**: ${value}${text.slice(at)}`;
}

function renderState({ goal, scope, workingOn, plan, failingTests, nextSteps, tasks }: WorkState): string {
  const rows = (name: string, ...values: (string | undefined)[]) =>
    present(...values).map((value) => `- **${name}**: ${toInline(value)}`);
  return lines(
    ...rows("Goal", goal),
    ...rows("Scope", scope),
    ...rows("Working on", workingOn),
    ...rows("Plan", plan),
    ...rows("Failing", ...failingTests),
    ...rows("Next step", ...nextSteps),
    ...tasks.map((task) => `- **Task**: ${renderTask(task).replace("- [ ] ", "")}`),
  );
}
