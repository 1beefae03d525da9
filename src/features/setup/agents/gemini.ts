import { join } from "node:path";
import { readIfExists } from "#core/files/read.ts";
import { geminiDir } from "#core/platform/agents.ts";
import { asObject, asString, type JsonObject, parseObject } from "#core/text/json.ts";
import { MINUTE } from "#core/text/units.ts";
import manifest from "../../../../plugin.json" with { type: "json" };
import { warn } from "../finding.ts";
import { launcherWords } from "../pinned-node.ts";
import { type AgentSetup, hookGroup, OWN_MARK } from "./setup.ts";
import { skillsFor } from "./skills.ts";

const FOLDER = "extensions/handover";

/** All of it is one extension, so no file of the user's changes. */
export const GEMINI: AgentSetup = {
  home: geminiDir,
  files(root) {
    const [command, ...args] = [...launcherWords(root), "mcp"];
    const json = (value: JsonObject) => `${JSON.stringify({ description: OWN_MARK, ...value }, undefined, 2)}\n`;
    const group = (matcher?: string) => [hookGroup(root, "gemini", { name: "handover", timeout: 2 * MINUTE }, matcher)];
    const hooks = {
      SessionStart: group(),
      BeforeAgent: group(),
      BeforeTool: group("run_shell_command"),
      AfterAgent: group(),
      SessionEnd: group(),
    };
    const commands = skillsFor(root, "mcp_handover_", "{{args}}").map(({ name, description, body }) => [
      `${FOLDER}/commands/${name}.toml`,
      `# ${OWN_MARK}\ndescription = ${JSON.stringify(description)}\nprompt = ${JSON.stringify(body)}\n`,
    ]);
    return {
      [`${FOLDER}/hooks/hooks.json`]: json({ hooks }),
      ...Object.fromEntries(commands),
      // Last: until it is there, Gemini CLI sees no extension.
      [`${FOLDER}/gemini-extension.json`]: json({
        name: "handover",
        version: manifest.version,
        mcpServers: { handover: { command, args } },
      }),
    };
  },
  next: "start Gemini CLI in a folder that you trust. Type /handover when you want to stop.",
  idle() {
    const { overrides } = asObject(
      parseObject(readIfExists(join(geminiDir(), "extensions/extension-enablement.json")) ?? "")?.handover,
    );
    const last = asString([overrides].flat().at(-1));
    return last?.startsWith("!")
      ? warn(`its extension is disabled in ${last.slice(1)}`, "Run `gemini extensions enable handover`.")
      : undefined;
  },
};
