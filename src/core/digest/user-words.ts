import { asObject, asString } from "#core/text/json.ts";
import { fold, present } from "#core/text/text.ts";
import type { ToolResult } from "#core/transcript/events.ts";
import type { Words } from "#core/transcript/user-text.ts";
import type { InTurn, Turns } from "./turns.ts";

export interface UserWords extends Words {
  at?: string;
  /** The user went back to before these words and took another way. */
  rewound?: boolean;
  /** What an `answer` or a short reply answers. */
  question?: string;
}

const CORRECTION = /^(?:The user|Permission)[^\n]{0,400}?[Tt]he user said:\s*/;
const MAX_QUEUED = 50;

/** Everything that the user said in a session, in order. */
export class UserWordsLog {
  readonly #all: InTurn<UserWords>[] = [];
  #queued: [words: UserWords, folded: string][] = [];
  readonly #delivered = new Set<UserWords>();

  add(words: InTurn<UserWords>): void {
    if (words.source === "queued") this.#queued = [...this.#queued.slice(-MAX_QUEUED), [words, fold(words.text)]];
    else this.settleQueue(words.text);
    this.#all.push(words);
  }

  /** What was queued has arrived as this text, which may turn out not to be the user's. */
  settleQueue(text: string): void {
    if (this.#queued.length === 0) return;
    const said = fold(text);
    for (const [queued, folded] of this.#queued) if (said.includes(folded)) this.#delivered.add(queued);
    this.#queued = this.#queued.filter(([queued]) => !this.#delivered.has(queued));
  }

  /** A bare command that the client carried out itself says nothing about the work. */
  list(turns: Turns): UserWords[] {
    return this.#all
      .filter((words) => !this.#delivered.has(words) && !(words.local && !words.text.includes(" ")))
      .map(({ turn, ...words }) => (turns.isRewound(turn) ? { ...words, rewound: true } : words));
  }
}

/** Corrections given while rejecting a tool call, and answers to the agent's questions. */
export function wordsInResult(result: ToolResult, clientVersion = ""): UserWords[] {
  if (!result.isError) {
    const answers = asObject(result.details.answers);
    const notes = asObject(result.details.annotations);
    return Object.keys({ ...answers, ...notes }).flatMap((question) => {
      const chosen = [answers[question]].flat().filter((part) => typeof part === "string");
      const text = [...new Set(present(chosen.join(", "), asString(asObject(notes[question]).notes)))].join(" — ");
      return text ? { source: "answer" as const, text, question } : [];
    });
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
