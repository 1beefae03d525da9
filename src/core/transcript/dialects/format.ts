import { readRange } from "#core/files/read.ts";
import type { AgentName } from "#core/platform/agents.ts";
import { KB } from "#core/text/units.ts";

/** Whose log a file is. One that is a single JSON object can only be read from its start. */
export interface Format {
  agent: AgentName;
  isOneObject?: boolean;
}

/** Inside a JSON string every quote is escaped, so these find only structure. The first that fits decides. */
const MARKS: [RegExp, Format][] = [
  [
    /^\W{0,3}\{"(?:parentUuid|type":"(?:summary|file-history-snapshot|queue-operation|permission-mode))"/,
    { agent: "claude" },
  ],
  [
    /^[^{]{0,200}\{\s*"(?:info"\s*:\s*\{|messages"\s*:\s*\[\s*\{\s*"(?:info|parts)")/,
    { agent: "opencode", isOneObject: true },
  ],
  [/^(?![\s\S]*\}\r?\n\{)\W{0,9}\{[^{]*"messages"\s*:\s*\[/, { agent: "gemini", isOneObject: true }],
  [/^\W{0,3}\{[^{\n]*"(?:projectHash|\$set)"\s*:/m, { agent: "gemini" }],
  [/^\W{0,3}\{[^{\n]*"(?:payload"\s*:\s*\{|record_type"|instructions"\s*:)/m, { agent: "codex" }],
  [/"(?:sessionId|parentUuid)"\s*:/, { agent: "claude" }],
];

/** By its content alone. The second look is for a file whose first line is torn. */
export function formatOf(path: string): Format {
  for (const bytes of [KB, 128 * KB]) {
    const head = readRange(path, 0, bytes)
      .toString("latin1")
      .replace(/^\xef\xbb\xbf/, "");
    const format = MARKS.find(([mark]) => mark.test(head))?.[1];
    if (format) return format;
  }
  return { agent: "claude" };
}
