import { shorten } from "#core/text/text.ts";
import { keyPhrase, MAX_NAME_LENGTH, stemsOf } from "./keywords.ts";
import type { Segment } from "./segments.ts";

/** File names that mean something only with their folder. */
const ANONYMOUS = /^(?:index|main|mod|lib|init|__init__|types|utils?|page|route|SKILL)\./;

/** A name from a segment's own task, prompt, files or commands. `undefined` means it goes on with the topic before. */
export function localName(segment: Segment): string | undefined {
  const { task, prompt, files, actions } = segment;
  const evidence = new Set(stemsOf([...files.flatMap(([name]) => name.split("/")), ...actions].join(", ")));
  const name =
    (task && keyPhrase(task, evidence)) ||
    (prompt && fromPrompt(prompt, evidence)) ||
    fromFiles(segment) ||
    fromActions(actions);
  return name && shorten(name, MAX_NAME_LENGTH);
}

/** "yes, do that" names nothing, and neither does one stray word that the work does not bear out. */
function fromPrompt(prompt: string, evidence: ReadonlySet<string>): string | undefined {
  const stems = stemsOf(prompt);
  const saysSomething =
    stems.length > 1 ||
    prompt.startsWith("/") ||
    /#\d|\/\d|[^\p{ASCII}]{2}/u.test(prompt) ||
    stems.some((stem) => evidence.has(stem));
  return saysSomething ? keyPhrase(prompt, evidence) : undefined;
}

function fromFiles({ files }: Segment): string | undefined {
  const weights = new Map<string, number>();
  for (const [path, weight] of files) {
    const [file = "", folder] = path.split("/").reverse();
    // The client gives plan files three random words for a name.
    const byFolder = folder && (ANONYMOUS.test(file) || folder === "plans");
    const name = byFolder ? folder : file.replace(/[._](?:test|spec)(?=\.)|^test_/, "");
    weights.set(name, (weights.get(name) ?? 0) + weight);
  }
  return [...weights].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** The words that the agent's descriptions of its commands keep coming back to. */
function fromActions(actions: readonly string[]): string | undefined {
  const stems = actions.flatMap((action) => [...new Set(stemsOf(action))]);
  const repeated = new Set(stems.filter((stem, index) => stems.indexOf(stem) !== index));
  return keyPhrase(actions.join(", "), repeated);
}
