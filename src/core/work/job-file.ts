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
const STATE_FIELD = /^[-*+][ \u00a0]\**(goal|scope|working.on|plan|failing|next.step|task)\**:\** *(.*)\n?/gim;
const SECTIONS = {
  description: "Description",
  criteria: "Acceptance Criteria",
  notes: "Notes",
  state: "Handover State",
};
type SectionName = keyof typeof SECTIONS;
const BY_TITLE = new Map(Object.entries(SECTIONS).map(([name, title]) => [title.toLowerCase(), name as SectionName]));

/** The head, and then each section with its heading. */
const split = (text: string): string[] => text.replace(/\r\n?/g, "\n").split(/^(?=##[ \u00a0])/m);
const plainSpaces = (text: string): string => text.replaceAll("\u00a0", " ");
const nameOf = (section: string): SectionName | undefined =>
  BY_TITLE.get(/^## +([\w ]*\w)?/.exec(plainSpaces(section))?.[1]?.toLowerCase() ?? "");
const bodyOf = (section = ""): string => section.replace(/^.*/, "").trim();

export function parseHead(id: string, text: string): JobHead {
  const end = text.search(/^##[ \u00a0]/m);
  const head = plainSpaces(end === -1 ? text : text.slice(0, end));
  refuseNewer("It", Number(/^\s*<!-- handover job format:(\d+)/m.exec(head)?.[1] ?? FORMAT), FORMAT);
  const subject = /^# +(.*\S)/m.exec(head)?.[1];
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
  const [head = "", ...sections] = split(plainSpaces(text));
  const body = (name: SectionName) => bodyOf(sections.find((section) => nameOf(section) === name));
  const prose = [
    head.replace(FIELD, "").replace(/^# .*|<!--.*?-->/gm, ""),
    body("description").replace(/^\\(?=\\*#)/gm, ""),
    ...sections.filter((section) => !nameOf(section)),
  ];
  return {
    ...parseHead(id, head),
    description: present(...prose.map((part) => part.trim())).join("\n\n") || undefined,
    criteria: readItems(body("criteria")),
    notes: readItems(body("notes")),
    ...readState(body("state")),
  };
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
  const rows = [...body.matchAll(STATE_FIELD)];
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
  const [first = "", ...sections] = split(text);
  const { subject, status, priority, milestone, after, paths, role, base, issue, created } = edit;
  let head = subject ? first.replace(/^#[ \u00a0].*/m, () => `# ${toInline(subject)}`) : first;
  const fields = {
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
  for (const [name, value] of Object.entries(fields)) if (value !== undefined) head = setField(head, name, value);

  function change(name: SectionName, rewrite: (body: string) => string): void {
    const at = sections.findIndex((section) => nameOf(section) === name);
    const body = rewrite(bodyOf(sections[at])).trim();
    sections.splice(at === -1 ? sections.length : at, 1, ...present(body && `## ${SECTIONS[name]}\n\n${body}`));
  }
  const { description, criteria, notes, note, state } = edit;
  if (description !== undefined) change("description", () => normalise(description).replace(/^(?=\\*#)/gm, "\\"));
  const list = (items: readonly string[]) => () => items.map((item) => `- ${toInline(item)}`).join("\n");
  if (criteria) change("criteria", list(criteria));
  if (notes) change("notes", list(notes));
  if (note) change("notes", (body) => lines(body, `- ${toInline(note)}`));
  if (state) change("state", (body) => present(renderState(state), body.replace(STATE_FIELD, "").trim()).join("\n\n"));
  const edited = `${[head, ...sections].map((part) => part.trimEnd()).join("\n\n")}\n`;
  return text.includes("\r\n") ? edited.replaceAll("\n", "\r\n") : edited;
}

function setField(head: string, name: string, value: string): string {
  const line = value && `- **${name}**: ${value}`;
  const found = [...head.matchAll(FIELD)];
  const old = found.findLast(([, key]) => key?.toLowerCase() === name.toLowerCase());
  if (old) return head.slice(0, old.index) + line + head.slice(old.index + old[0].length + (line ? 0 : 1));
  if (!line) return head;
  const last = found.at(-1);
  const end = last && last.index + last[0].length;
  return end ? `${head.slice(0, end)}\n${line}${head.slice(end)}` : `${head.trimEnd()}\n\n${line}\n`;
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
