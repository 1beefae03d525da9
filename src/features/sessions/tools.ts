import * as z from "zod";
import { DEFAULT_DIGEST_CHARS, DIGEST_PARTS, renderDigest } from "#core/digest/text.ts";
import { readDocument } from "#core/document/file.ts";
import { defineTool, type Tool } from "#core/entries/tool.ts";
import { gitStatusOf } from "#core/git/status.ts";
import { orLog } from "#core/platform/log.ts";
import { describeChangedSince, filesChangedSince } from "#core/session/changed-since.ts";
import { listSessions } from "#core/session/list.ts";
import { digestOf } from "#core/session/read.ts";
import { defaultSession, resolveSession } from "#core/session/resolve.ts";
import { lines } from "#core/text/text.ts";
import { listed, listWork } from "#core/work/report.ts";
import { surveyWork } from "#core/work/survey.ts";
import { findInSession } from "./find.ts";
import { renderMentions } from "./mentions-report.ts";
import { renderSessions } from "./sessions-report.ts";

export const SESSION_TOOLS: Tool[] = [
  defineTool({
    name: "sessions",
    description: "This project's open work, and its recent sessions",
    readOnly: true,
    schema: z.object({ limit: z.int().positive().default(10) }),
    async run({ limit }, caller) {
      const sessions = await listSessions(caller, limit);
      const suggested = await defaultSession(caller.project, sessions);
      const survey = await orLog("reading the work", () => surveyWork(caller, readDocument(caller.project)));
      const work = survey ? listWork(listed(survey.works, survey.here), survey.here, survey.current) : [];
      const latest = sessions.find(({ id }) => id === survey?.current?.unsaved.at(-1)?.id);
      return lines(
        ...work,
        renderSessions(sessions, (id) => `call digest for ${id}.`, latest ?? suggested),
      );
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
      const digest = await digestOf(caller.project, await resolveSession(caller, session), { status: gitStatusOf });
      const note = describeChangedSince(await filesChangedSince(caller.project, digest));
      return renderDigest(digest, { part, maxChars, note, foot: `Next: call save with takeover: "${digest.id}".` });
    },
  }),
];
