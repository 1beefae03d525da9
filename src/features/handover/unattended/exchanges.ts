import { asObjects, asString } from "#core/text/json.ts";
import { redact } from "#core/text/redact.ts";
import { lines, present, shorten } from "#core/text/text.ts";
import { REPLACEMENT_TAG } from "#core/transcript/user-text.ts";

const MAX_CHARS = 10_000;
const MAX_WORDS_CHARS = 3000;
const MAX_TOOL_CHARS = 1000;

/** The last messages as the mod passes them on, newest last. The transcript lags, and may not have them yet. */
export function renderExchanges(messages: unknown): string | undefined {
  const rows = asObjects(messages).flatMap(({ role, text, calls, results }) => {
    const words = asString(text)?.trim() ?? "";
    if (words.startsWith(`<${REPLACEMENT_TAG}>`)) return [];
    const row = (label: string, said: string, max: number) => said && `[${label}] ${bothEnds(said, max)}`;
    return present(
      ...asObjects(results).map((result) => row("tool result", asString(result.text) ?? "", MAX_TOOL_CHARS)),
      row(role === "user" ? "user" : "you", words, MAX_WORDS_CHARS),
      ...asObjects(calls).map(({ tool, input }) => row(`your call of ${tool}`, JSON.stringify(input), MAX_TOOL_CHARS)),
    );
  });
  while (rows.length > 1 && rows.join("\n").length > MAX_CHARS) rows.shift();
  // Indented, a tool's output cannot pass for a row of the user's.
  return rows.length > 0
    ? lines("# The last exchanges", ...rows.map((row) => row.replaceAll("\n", "\n  ")))
    : undefined;
}

/** An output says what it is at its start, and how it went at its end. */
function bothEnds(text: string, max: number): string {
  const safe = redact(text);
  return safe.length <= max ? safe : `${shorten(safe, max / 2)}${safe.slice(-max / 2).toWellFormed()}`;
}
