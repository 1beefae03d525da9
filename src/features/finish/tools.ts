import * as z from "zod";
import type { Contributors } from "#core/entries/contributor.ts";
import { defineTool, type Tool } from "#core/entries/tool.ts";
import { requireAsked } from "#core/entries/users-own.ts";
import { KB } from "#core/text/units.ts";
import { done } from "./done.ts";
import { renderDone } from "./report.ts";

export const doneTool = (contributors: Contributors): Tool =>
  defineTool({
    name: "done",
    description: "End the work, when the user says it is finished: archive its goal, next steps and tasks, and commit",
    readOnly: false,
    rewrites: true,
    schema: z.object({
      summary: z.string().max(KB).optional().describe("The commit's subject"),
      verify: z.boolean().optional().describe("First run the document's verification command"),
      pr: z.boolean().optional().describe("Push, and open a pull request"),
      update: z.boolean().optional().describe("With pr: first merge the base into the branch"),
      merge: z.boolean().optional().describe("Merge into the base branch"),
      squash: z.boolean().optional().describe("Make the whole branch one commit, if the user chose"),
      base: z.string().optional(),
      dryRun: z.boolean().optional(),
    }),
    async run(options, caller) {
      const flags = (["verify", "squash", "pr", "merge"] as const).filter((flag) => options[flag] && !options.dryRun);
      if (flags.length > 0) requireAsked(caller, `done --${flags.join(" --")}`);
      return renderDone(await done(caller, options, contributors));
    },
  });
