import { join } from "node:path";
import { TASK_STATUSES, type Task } from "#core/document/tasks.ts";
import { listFolder, readText } from "#core/files/read.ts";
import { logError } from "#core/platform/log.ts";
import { claudeDir } from "#core/platform/paths.ts";
import { asObject, asObjects, asString, type JsonObject, parseObject } from "#core/text/json.ts";
import { MB } from "#core/text/units.ts";
import type { ToolCall, ToolResult } from "./events.ts";

/** A session's tasks, replayed from its task tools. */
export class TaskList {
  #todos: Task[] = [];
  #tasks = new Map<string, Task>();

  copy(): TaskList {
    const copy = new TaskList();
    copy.#todos = this.#todos;
    copy.#tasks = new Map(this.#tasks);
    return copy;
  }

  /** Takes a call that succeeded. */
  apply({ name, input }: ToolCall, { details, text }: ToolResult): void {
    if (name === "TodoWrite") {
      this.#todos = asObjects(details.newTodos ?? input.todos).flatMap((todo) => toTask(todo) ?? []);
    } else if (name === "TaskCreate") {
      this.#update(asObject(details.task).id ?? /#(\w+)/.exec(text)?.[1], { ...input, status: "pending" });
    } else if (name === "TaskUpdate" && details.success !== false) {
      this.#update(input.taskId, input);
    } else if (name === "TaskList") {
      this.absorb(asObjects(details.tasks));
    }
  }

  /** Takes the client's own listing, which also shows what subagents did to the tasks. */
  absorb(listing: readonly JsonObject[]): void {
    for (const task of listing) this.#update(task.id, task);
  }

  list(): Task[] {
    return [...this.#todos, ...this.#tasks.values()];
  }

  #update(id: unknown, changes: JsonObject): void {
    if (typeof id !== "string" && typeof id !== "number") return;
    const task = toTask({ ...this.#tasks.get(String(id)), ...changes });
    if (changes.status === "deleted") this.#tasks.delete(String(id));
    else if (task) this.#tasks.set(String(id), task);
  }
}

function toTask(item: JsonObject): Task | undefined {
  const subject = asString(item.subject ?? item.content);
  const status = TASK_STATUSES.find((known) => known === item.status) ?? "pending";
  return subject?.trim() ? { subject, description: asString(item.description) || undefined, status } : undefined;
}

/** The list that this process's client shares with other sessions, if it does. */
export function sharedTaskList(): string | undefined {
  return process.env.CLAUDE_CODE_TASK_LIST_ID || undefined;
}

/** The files in which the client keeps a list, by default named for its session. They are newer than the transcript. */
export function readTaskFiles(list: string): JsonObject[] {
  const folder = join(claudeDir(), "tasks", list.replace(/[^\w-]/g, "-") || "-");
  return listFolder(folder)
    .filter((name) => name.endsWith(".json"))
    .sort((a, b) => a.length - b.length || (a < b ? -1 : 1))
    .flatMap((name): JsonObject[] => {
      try {
        return asObjects([parseObject(readText(join(folder, name), MB) ?? "")]);
      } catch (error) {
        logError("reading a task file", error);
        return [];
      }
    });
}
