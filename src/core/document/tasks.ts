import { sameTextKey } from "#core/text/text.ts";
import { divider, liftOut, withBullet } from "./authorship.ts";
import { replaceItems } from "./edit.ts";
import { isPlaceholder } from "./entries.ts";
import { fromInline, toInline } from "./inline.ts";
import { OUR_LINE_END } from "./parse.ts";
import { allItems, type Document, itemText, LIST_MARKER, ownItems, splitLines } from "./tree.ts";

export const TASK_STATUSES = ["pending", "in_progress", "completed"] as const;

export interface Task {
  subject: string;
  description?: string;
  status: (typeof TASK_STATUSES)[number];
}

const CHECKBOX = /^\\?\[([ xX])\\?\]\s*/;
const STATUS = /\\?\[status: ?([\w \\-]{1,20})\]$/i;
const SEPARATOR = " — ";

export function isOpen(task: Task): boolean {
  return task.status !== "completed";
}

export function readTasks(document: Document): Task[] {
  return allItems(document, "tasks").flatMap(({ raw }) => tasksIn(raw));
}

function tasksIn(raw: string): Task[] {
  return splitTasks(raw)
    .map(itemText)
    .filter((line) => !isPlaceholder(line))
    .map(readTask);
}

/** An item's own lines, then those of each sub-task. */
function splitTasks(raw: string): string[] {
  const parts: string[] = [];
  for (const line of splitLines(raw)) {
    const isNew = LIST_MARKER.test(line) || OUR_LINE_END.test(parts.at(-1) ?? "");
    parts.push(isNew ? line : (parts.pop() ?? "") + line);
  }
  return parts;
}

const keyOf = ({ subject }: Task) => sameTextKey(subject);

export function readTask(line: string): Task {
  const checked = CHECKBOX.exec(line)?.[1]?.trim();
  const stated = STATUS.exec(line)?.[1]?.toLowerCase().replaceAll("\\", "").replace(/[ -]/, "_");
  const [subject = "", ...rest] = line.replace(CHECKBOX, "").replace(STATUS, "").trim().split(SEPARATOR);
  return {
    subject: fromInline(subject.replaceAll("&mdash;", "—")),
    description: fromInline(rest.join(SEPARATOR)) || undefined,
    status: checked ? "completed" : (TASK_STATUSES.find((status) => status === stated) ?? "pending"),
  };
}

/**
 * Replaces the tasks that handovers wrote by the open ones of `tasks`. A person's task stays, and is ticked
 * once `tasks` has it finished. Returns the items that are ours.
 */
export function writeTasks(document: Document, tasks: readonly Task[]): string[] {
  const divide = divider(document);
  const old = ownItems(document, "tasks");
  const given = new Map(tasks.map((task) => [keyOf(task), task]));
  const finished = new Set(tasks.filter((task) => !isOpen(task)).map(keyOf));
  const subTasks = new Map<string, string>();
  const kept: string[] = [];

  for (const item of old) {
    const { ours, theirs } = divide(item);
    const key = keyOf(readTask(itemText(ours)));
    const rest = tick(theirs, finished);
    const staysBelow = ours && given.has(key) && !finished.has(key) && LIST_MARKER.test(rest);
    if (staysBelow) subTasks.set(key, `${subTasks.get(key) ?? ""}\n${rest.replace(/\r\n?/g, "\n").trimEnd()}`);
    else kept.push(...liftOut(rest).flatMap((text) => (isPlaceholder(text) ? [] : withBullet("- ", text))));
  }
  const elsewhere = allItems(document, "tasks").filter((item) => !old.includes(item));
  for (const item of elsewhere) item.raw = tick(item.raw, finished);

  const typed = [...kept, ...subTasks.values(), ...elsewhere.map(({ raw }) => raw)];
  const listed = new Set(typed.flatMap(tasksIn).filter(isOpen).map(keyOf));
  const open = tasks.filter((task) => isOpen(task) && (subTasks.has(keyOf(task)) || !listed.has(keyOf(task))));
  const items = open.map((task) => renderTask(task) + (subTasks.get(keyOf(task)) ?? ""));
  replaceItems(document, "tasks", old, [...items, ...kept]);
  return open.map(renderTask);
}

function tick(raw: string, finished: ReadonlySet<string>): string {
  const ticked = (part: string) => {
    const bullet = LIST_MARKER.exec(part)?.[0] ?? /^[ \t]*/.exec(part)?.[0] ?? "";
    return `${bullet}[x] ${part.slice(bullet.length).replace(CHECKBOX, "")}`;
  };
  return splitTasks(raw)
    .map((part) => (finished.has(keyOf(readTask(itemText(part)))) ? ticked(part) : part))
    .join("");
}

export function renderTask({ subject, description, status }: Task): string {
  const title = toInline(subject).replace(/(?<= )—(?= |$)/g, "&mdash;");
  const detail = description?.trim() ? SEPARATOR + toInline(description) : "";
  return `- [ ] ${title}${detail} [status: ${status}]`;
}

/** One task for each subject. The later word on its status wins. */
export function uniteTasks(tasks: readonly Task[]): Task[] {
  const united = new Map<string, Task>();
  for (const task of tasks) {
    const key = sameTextKey(task.subject);
    united.set(key, { ...task, description: task.description ?? united.get(key)?.description });
  }
  return [...united.values()];
}
