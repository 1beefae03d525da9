import * as z from "zod";
import { DEFAULT_DIGEST_CHARS, DIGEST_PARTS, renderDigest } from "#core/digest/text.ts";
import { saveSchema, splitTakeover } from "#core/document/change.ts";
import { defineTool, type Tool } from "#core/entries/tool.ts";
import { listSessions } from "#core/session/list.ts";
import { defaultSession, digestSession, findInSession } from "#core/session/read.ts";
import { recall } from "#features/knowledge/recall.ts";
import { renderHits } from "#features/knowledge/reports.ts";
import { renderMentions } from "#features/sessions/mentions-report.ts";
import { renderSessions } from "#features/sessions/sessions-report.ts";
import { gatherBrief } from "./brief/brief.ts";
import { renderBrief } from "./brief/brief-report.ts";
import { gatherFacts } from "./facts.ts";
import { renderFacts } from "./facts-report.ts";
import { save } from "./save.ts";
import { describeChangedSince, renderRecovered, renderSaved } from "./save-report.ts";
import { filesChangedSince, takeover } from "./takeover.ts";

export const HANDOVER_TOOLS: Tool[] = [
  defineTool({
    name: "facts",
    description:
      "The handover's entries with their ids, open tasks, changed files, failing commands, git state and plan",
    readOnly: true,
    schema: z.object({}),
    run: async (_, caller) => renderFacts(await gatherFacts(caller)),
  }),
  {
    name: "save",
    description:
      "Merge a change into .claude/handover.md and make a WIP commit. Send only what is new; a field left out keeps its value",
    readOnly: false,
    schema: saveSchema,
    // The operations check the change themselves, as they do for the command line.
    async run(input, caller) {
      const { session, change } = splitTakeover(input);
      return session
        ? renderRecovered(await takeover(caller, session, { change }))
        : renderSaved(await save(caller, change));
    },
  },
  defineTool({
    name: "brief",
    description: "What a new session should know: standing instructions, goal, next steps, dead ends",
    readOnly: true,
    schema: z.object({}),
    async run(_, { project }) {
      const brief = await gatherBrief(project);
      return brief ? renderBrief(brief) : "There is no handover yet. Next: call save when you stop.";
    },
  }),
  defineTool({
    name: "recall",
    description: "Search what earlier sessions learned, tried, retired and were asked, and the project's notes",
    readOnly: true,
    schema: z.object({
      query: z.string().describe("Words, an identifier, a path, or the id of a hit"),
      limit: z.int().positive().default(8),
    }),
    run: async ({ query, limit }, { project }) => renderHits(await recall(project, query, limit), query),
  }),
  defineTool({
    name: "sessions",
    description: "This project's recent sessions, newest first",
    readOnly: true,
    schema: z.object({ limit: z.int().positive().default(10) }),
    async run({ limit }, caller) {
      const sessions = await listSessions(caller, limit);
      const suggested = await defaultSession(caller.project, sessions);
      return renderSessions(sessions, (id) => `call digest; its default is ${id}.`, suggested);
    },
  }),
  defineTool({
    name: "digest",
    description: "What an earlier session did: the user's words, findings, commits, failures and where it stopped",
    readOnly: true,
    schema: z.object({
      session: z
        .string()
        .optional()
        .describe("An id or its start; by default the newest other session that did something"),
      part: z.enum(DIGEST_PARTS).optional().describe("Spend the whole budget on this part"),
      find: z.string().optional().describe("Give the passages that mention this text instead"),
      maxChars: z.int().min(200).default(DEFAULT_DIGEST_CHARS),
    }),
    async run({ session, part, find, maxChars }, caller) {
      if (find) return renderMentions(await findInSession(caller, session, find), find, maxChars);
      const digest = await digestSession(caller, session);
      const note = describeChangedSince(await filesChangedSince(caller.project, digest));
      return renderDigest(digest, { part, maxChars, note, foot: `Next: call save with takeover: "${digest.id}".` });
    },
  }),
];
