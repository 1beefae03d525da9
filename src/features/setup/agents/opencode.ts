import { pathToFileURL } from "node:url";
import { openCodeConfigDir } from "#core/platform/agents.ts";
import { bundlePath } from "#core/platform/plugin.ts";
import { launcherWords } from "../pinned-node.ts";
import { type AgentSetup, OWN_MARK } from "./setup.ts";
import { skillsFor, withFrontMatter } from "./skills.ts";

/** The plugin adds the MCP server itself, so no file of the user's changes. */
export const OPENCODE: AgentSetup = {
  home: openCodeConfigDir,
  files: (root) => ({
    "plugins/handover.js": `// ${OWN_MARK}
import bundle from ${JSON.stringify(pathToFileURL(bundlePath("opencode-plugin", root)).href)};

export const Handover = bundle.plugin(${JSON.stringify(launcherWords(root))});
`,
    ...Object.fromEntries(
      skillsFor(root, "handover_", "$ARGUMENTS").map(({ name, description, body }) => [
        `commands/${name}.md`,
        withFrontMatter({ description }, body),
      ]),
    ),
  }),
  next: "start OpenCode. Type /handover when you want to stop.",
};
