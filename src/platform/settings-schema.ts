import * as z from "zod";

/** What a project may set too. Nothing here may name a program or a path. */
export const projectSettingsSchema = z.strictObject({
  $schema: z.string().optional(),
  git: z
    .enum(["commit", "snapshot", "off"])
    .default("commit")
    .describe("What a handover does with uncommitted work: a WIP commit, a snapshot off the branch, or nothing"),
  maxFileMegabytes: z.number().positive().default(25).describe("Larger files are left out of commits and snapshots"),
});

export const settingsSchema = projectSettingsSchema.extend({});

export type Settings = z.output<typeof settingsSchema>;
