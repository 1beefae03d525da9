import { asObject } from "../platform/json.ts";
import { fold } from "../platform/text.ts";
import type { ToolResult } from "./events.ts";
import type { Words } from "./user-text.ts";

export interface UserWords extends Words {
  at?: string;
  /** The user went back to before these words and took another way. */
  rewound?: boolean;
  /** What an `answer` answers. */
  question?: string;
}

const CORRECTION = /^(?:The user|Permission)[^\n]{0,400}?[Tt]he user said:\s*/;
const MAX_QUEUED = 50;

/** Everything that the user said in a session, in order. */
export class UserWordsLog {
  #all: UserWords[] = [];
  #queued: [words: UserWords, folded: string][] = [];
  readonly #delivered = new Set<UserWords>();
  readonly #firstChildOf = new Map<string, number>();

  /** `parent` names the record that a prompt follows. Two prompts with one parent are a rewind. */
  add(words: UserWords, parent?: string): void {
    if (words.source === "queued") this.#queued = [...this.#queued.slice(-MAX_QUEUED), [words, fold(words.text)]];
    else this.#settleQueue(words);
    if (parent !== undefined) this.#markRewind(parent);
    this.#all.push(words);
  }

  list(): UserWords[] {
    return this.#all.filter((words) => !this.#delivered.has(words));
  }

  #settleQueue({ text }: UserWords): void {
    if (this.#queued.length === 0) return;
    const said = fold(text);
    for (const [queued, folded] of this.#queued) if (said.includes(folded)) this.#delivered.add(queued);
    this.#queued = this.#queued.filter(([queued]) => !this.#delivered.has(queued));
  }

  #markRewind(parent: string): void {
    const sibling = this.#firstChildOf.get(parent);
    if (sibling !== undefined) for (const words of this.#all.slice(sibling)) words.rewound = true;
    this.#firstChildOf.set(parent, this.#all.length);
  }
}

/** Corrections given while rejecting a tool call, and answers to the agent's questions. */
export function wordsInResult(result: ToolResult, clientVersion = ""): UserWords[] {
  if (!result.isError) {
    const answers = Object.entries(asObject(result.details.answers));
    return answers.map(([question, answer]) => ({
      source: "answer",
      text: [answer]
        .flat()
        .filter((part) => typeof part === "string")
        .join(", "),
      question,
    }));
  }
  const marker = CORRECTION.exec(result.text)?.[0];
  if (!marker && !isBareCorrection(result.text, clientVersion)) return [];
  const text = result.text
    .slice(marker?.length)
    .split(/\n\n(?:<system-reminder>|Note: The user's next message)/)[0]
    ?.trim();
  return text ? [{ source: "correction", text }] : [];
}

/** The first 2.0 releases stored a correction as the error itself. Only its being a sentence tells it apart. */
function isBareCorrection(text: string, clientVersion: string): boolean {
  return (
    /^2\.0\.(?:[12]?\d)$/.test(clientVersion) &&
    /^\p{L}+,? \p{L}+[^\n]{8,1000}$/u.test(text) &&
    !/^The user |: |\b(?:error|failed|fatal|timed out|not found|no such|denied|permissions?|exceeds|does not exist)\b/i.test(
      text,
    )
  );
}
