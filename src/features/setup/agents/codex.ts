import { join } from "node:path";
import { type AST, parseTOML } from "toml-eslint-parser";
import { readIfExists } from "#core/files/read.ts";
import { codexDir } from "#core/platform/agents.ts";
import { HandoverError, messageOf } from "#core/platform/errors.ts";
import { asObject } from "#core/text/json.ts";
import { warn } from "../finding.ts";
import { launcherWords } from "../pinned-node.ts";
import { HOOKS_FILE } from "./codex-hooks.ts";
import { type AgentSetup, type ConfigEdit, OWN_MARK } from "./setup.ts";
import { skillsFor, withFrontMatter } from "./skills.ts";

/** Codex gives a server only these of its variables. */
const PASSED_ON = [
  "CODEX_HOME",
  "CLAUDE_CONFIG_DIR",
  "HANDOVER_HOME",
  "GEMINI_CLI_HOME",
  "XDG_DATA_HOME",
  "SSH_AUTH_SOCK",
];

function serverRows(root: string): string[] {
  const [command, ...args] = [...launcherWords(root), "mcp"];
  const values = Object.entries({ command, args, env_vars: PASSED_ON }).map(
    ([key, value]) => `${key} = ${JSON.stringify(value)}`,
  );
  return [`[mcp_servers.handover] # ${OWN_MARK}`, ...values];
}

const CONFIG_FILE: ConfigEdit = {
  isCurrent: (text, root) => serverRows(root).every((row) => text.includes(row)),
  add(text, root) {
    const added = [text, ...serverRows(root), ""].join(text.includes("\r\n") ? "\r\n" : "\n");
    try {
      parseTOML(added);
    } catch {
      throw new HandoverError(
        'It has a server "handover" already, or lists its servers inline. Remove that one, or make `mcp_servers` a table.',
      );
    }
    return added;
  },
  // By the table, and not between comments: Codex adds tables of its own wherever it likes.
  remove(text) {
    const tables = tablesOf(text).filter((node) => node.resolvedKey.slice(0, 2).join() === "mcp_servers,handover");
    if (!tables.some(({ range }) => text.slice(range[0]).split("\n", 1)[0]?.includes(OWN_MARK))) return text;
    return tables.reduceRight((rest, { range: [from, to] }) => {
      const [before, after] = [rest.slice(0, from), rest.slice(to).replace(/^\r?\n/, "")];
      const shorter = before.replace(/\r?\n$/, "");
      return (after && /[^\n]$/.test(shorter) ? before : shorter) + after;
    }, text);
  },
};

export const CODEX: AgentSetup = {
  home: codexDir,
  files: (root) =>
    Object.fromEntries(
      skillsFor(root, "mcp__handover__", "see their message.").map(({ name, description, body }) => [
        `skills/${name}/SKILL.md`,
        withFrontMatter({ name, description }, body),
      ]),
    ),
  edits: { "hooks.json": HOOKS_FILE, "config.toml": CONFIG_FILE },
  next: "start Codex, and trust Handover's hooks when it asks. Type $handover when you want to stop.",
  idle: () =>
    /hooks\.json:session_start:/.test(readIfExists(join(codexDir(), "config.toml")) ?? "")
      ? undefined
      : warn(
          "its hooks are not trusted yet",
          "Start `codex`, and trust the hooks when it asks. Until then it skips them.",
        ),
};

function tablesOf(text: string): AST.TOMLTable[] {
  try {
    return parseTOML(text).body[0].body.filter((node) => node.type === "TOMLTable");
  } catch (error) {
    throw new HandoverError(`Line ${asObject(error).lineNumber} is not valid TOML: ${messageOf(error)}.`);
  }
}
