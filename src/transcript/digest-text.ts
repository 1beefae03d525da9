import type { Task } from "../document/tasks.ts";
import { ALL, fitPage, type Item, type Part } from "../platform/budget.ts";
import { count, lines, present, shorten } from "../platform/text.ts";
import { ago } from "../platform/units.ts";
import type { FailingCommand } from "./commands.ts";
import { type Digest, fromSessionFolder } from "./digest.ts";
import { describeEnding } from "./ending.ts";
import type { UserWords } from "./user-words.ts";

export const DEFAULT_DIGEST_CHARS = 12_000;
export const DIGEST_PARTS = ["words", "tasks", "files", "failing", "answer", "plan", "summary"] as const;

export type DigestPart = (typeof DIGEST_PARTS)[number];

export function taskItem({ subject, description, status }: Task): Item {
  return {
    lead: status === "in_progress" ? "- (in progress) " : "- ",
    text: present(subject, description).join(" — "),
  };
}

export function describeFailure({ command, output }: FailingCommand): string {
  return present(shorten(command, 300), output).join(" → ");
}

function wordsItem({ text, source, rewound, question }: UserWords): Item {
  const marks = present(
    rewound && "rewound",
    source === "queued" ? "queued, maybe unsent" : ["mid-turn", "correction", "answer"].includes(source) && source,
  );
  return {
    lead: marks.length > 0 ? `- (${marks.join(", ")}) ` : "- ",
    text: question ? `${text} ← ${question}` : text,
  };
}

function prose(title: string, text: string | undefined, floor: number): Part {
  return { title, items: text ? [{ text, lead: "" }] : [], floor, keep: 0 };
}

export function digestParts(digest: Digest): Record<DigestPart, Part> {
  const files = digest.files.map((path) => ({
    text: fromSessionFolder(digest, path),
    short: path.split(/[\\/]/).at(-1),
  }));
  const failing = digest.failing.map((failure) => ({
    text: describeFailure(failure),
    lead: failure.times > 1 ? `- (${failure.times} times) ` : "- ",
  }));
  return {
    words: { title: "The user's words, oldest first", items: digest.userWords.map(wordsItem), floor: 120, keep: ALL },
    tasks: { title: "Open tasks", items: digest.openTasks.map(taskItem), floor: 140, keep: ALL, drop: "last" },
    files: { title: "Files changed", items: files, floor: 100, keep: ALL },
    failing: { title: "Commands whose last run failed", items: failing, floor: 70, keep: 3 },
    answer: { ...prose("Last answer", digest.lastAnswer, 300), keep: 1 },
    plan: { ...prose("Approved plan", digest.plan, 400), keep: 1 },
    summary: prose("Latest compaction summary", digest.summary, 300),
  };
}

export interface DigestRequest {
  maxChars?: number;
  part?: DigestPart;
  /** Said after the heading, such as what changed on disk since. */
  note?: string;
  foot?: string;
}

export function renderDigest(
  digest: Digest,
  { maxChars = DEFAULT_DIGEST_CHARS, part, note, foot }: DigestRequest = {},
): string {
  const parts = digestParts(digest);
  const facts = present(
    digest.branch && `branch ${digest.branch}`,
    `last active ${ago(digest.endedAt)}`,
    digest.compactions > 0 && count(digest.compactions, "compaction"),
    describeEnding(digest.ending),
    digest.skippedLines > 0 && `${count(digest.skippedLines, "unreadable line")} skipped`,
  );
  const head = lines(
    `# Session ${digest.id.slice(0, 8)}: ${digest.title}`,
    present(digest.cwd && `In ${digest.cwd}`, ...facts).join("; "),
    note,
  );
  const more = part
    ? "Raise max-chars for the rest."
    : `For more, ask digest for one part: ${DIGEST_PARTS.join(", ")}.`;
  return fitPage({ head, parts: part ? [parts[part]] : Object.values(parts), more, foot }, maxChars);
}
