import { sameTextKey } from "../platform/text.ts";
import { replaceItems } from "./edit.ts";
import { isPlaceholder } from "./entries.ts";
import { fromInline, toInline } from "./inline.ts";
import { type Document, itemText, ownItems } from "./tree.ts";

export const TASK_STATUSES = ["pending", "in_progress", "completed"] as const;

export interface Task {
  subject: string;
  description?: string;
  status: (typeof TASK_STATUSES)[number];
}

const CHECKBOX = /^\[([ xX])\]\s*/;
const STATUS = /\[status: ?([\w -]{1,20})\]$/i;
const SEPARATOR = " — ";

export function isOpen(task: Task): boolean {
  return task.status !== "completed";
}

export function readTasks(document: Document): Task[] {
  return ownItems(document, "tasks")
    .map(({ raw }) => itemText(raw))
    .filter((line) => !isPlaceholder(line))
    .map(readTask);
}

export function readTask(line: string): Task {
  const checked = CHECKBOX.exec(line)?.[1]?.trim();
  const stated = STATUS.exec(line)?.[1]?.toLowerCase().replace(/[ -]/, "_");
  const [subject = "", ...rest] = line.replace(CHECKBOX, "").replace(STATUS, "").trim().split(SEPARATOR);
  return {
    subject: fromInline(subject.replaceAll("&mdash;", "—")),
    description: fromInline(rest.join(SEPARATOR)) || undefined,
    status: checked ? "completed" : (TASK_STATUSES.find((status) => status === stated) ?? "pending"),
  };
}

export function writeTasks(document: Document, tasks: readonly Task[]): void {
  replaceItems(document, "tasks", ownItems(document, "tasks"), tasks.map(renderTask));
}

function renderTask({ subject, description, status }: Task): string {
  const title = toInline(subject).replace(/(?<= )—(?= |$)/g, "&mdash;");
  const detail = description?.trim() ? SEPARATOR + toInline(description) : "";
  return `- [ ] ${title}${detail} [status: ${status}]`;
}

/** One task for each subject. The later word on its status wins. */
export function uniteTasks(tasks: readonly Task[]): Task[] {
  const united = new Map<string, Task>();
  for (const task of tasks) {
    const key = sameTextKey(task.subject);
    united.set(key, { ...task, description: task.description || united.get(key)?.description });
  }
  return [...united.values()];
}
