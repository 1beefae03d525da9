import * as z from "zod";
import { saveSchema, splitTakeover } from "../document/change.ts";
import { gatherBrief } from "../operations/brief.ts";
import { defaultSession, digestSession, findInSession } from "../operations/digest.ts";
import { gatherFacts } from "../operations/facts.ts";
import { recall } from "../operations/knowledge/recall.ts";
import { save } from "../operations/save.ts";
import { listSessions } from "../operations/sessions.ts";
import { filesChangedSince, takeover } from "../operations/takeover.ts";
import { renderBrief } from "../reports/brief.ts";
import { renderFacts } from "../reports/facts.ts";
import { renderHits } from "../reports/knowledge.ts";
import { renderMentions } from "../reports/mentions.ts";
import { describeChangedSince, renderRecovered, renderSaved } from "../reports/saved.ts";
import { renderSessions } from "../reports/sessions.ts";
import { DEFAULT_DIGEST_CHARS, DIGEST_PARTS, renderDigest } from "../transcript/digest-text.ts";
import { defineTool, type Tool } from "./tool.ts";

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
