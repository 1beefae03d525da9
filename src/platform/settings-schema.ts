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

/** One daemon serves all projects, so only the user sets its keys. */
export const settingsSchema = projectSettingsSchema.extend({
  naming: z.boolean().default(true).describe("Whether a model names topics. The calls count against your plan"),
  namingModel: z
    .string()
    .regex(/^\w[\w.:/@[\]-]*$/, "must be a model's name")
    .default("haiku")
    .describe("The model that names topics"),
  namingGrowthPoints: z
    .number()
    .min(0)
    .max(100)
    .default(10)
    .describe("How far the context's percentage must grow between two calls"),
  namingIntervalSeconds: z.number().min(0).default(60).describe("The least time between two calls for one session"),
  namingTimeoutSeconds: z.number().positive().max(600).default(45).describe("How long a call may take"),
  daemonIdleMinutes: z
    .number()
    .positive()
    .default(10)
    .describe("The daemon exits after this long with no open session"),
});

export type Settings = z.output<typeof settingsSchema>;
