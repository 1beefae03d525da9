import * as z from "zod";
import { saveSchema, splitTakeover } from "#core/document/change.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import { defineTool, type Tool } from "#core/entries/tool.ts";
import { gatherBrief } from "./brief/brief.ts";
import { renderBrief } from "./brief/brief-report.ts";
import { gatherFacts } from "./facts.ts";
import { renderFacts } from "./facts-report.ts";
import { save } from "./save.ts";
import { renderSaved } from "./save-report.ts";
import { takeover } from "./switch.ts";

export const handoverTools = (contributors: Contributors): Tool[] => [
  defineTool({
    name: "facts",
    description:
      "The handover's entries with their ids, open tasks, changed files, failing commands, git state and plan",
    readOnly: true,
    schema: z.object({}),
    run: async (_, caller) => renderFacts(await gatherFacts(caller, contributors)),
  }),
  {
    name: "save",
    description:
      "Merge a change into .claude/handover.md and make a WIP commit. Send only what is new; a field left out keeps its value",
    readOnly: false,
    schema: saveSchema,
    // `save` checks the change itself, as it does for the command line.
    async run(input, caller) {
      const { session, change } = splitTakeover(input);
      return session
        ? (await takeover(caller, session, contributors, { change })).text
        : renderSaved(await save(caller, change, contributors));
    },
  },
  defineTool({
    name: "brief",
    description: "What a new session should know: standing instructions, goal, next steps, dead ends",
    readOnly: true,
    schema: z.object({}),
    async run(_, caller) {
      const brief = await gatherBrief(caller, contributors);
      return brief ? renderBrief(brief) : "There is no handover yet. Next: call save when you stop.";
    },
  }),
];
