import * as z from "zod";

const on = (description: string) => z.boolean().default(true).describe(description);

/** What a project may set too. Nothing here may name a program or a path. */
export const projectSettingsSchema = z.strictObject({
  $schema: z.string().optional(),
  git: z
    .enum(["commit", "snapshot", "off"])
    .default("commit")
    .describe("What a handover does with uncommitted work: a WIP commit, a snapshot off the branch, or nothing"),
  maxFileMegabytes: z.number().positive().default(25).describe("Larger files are left out of commits and snapshots"),
  checkpoints: on("Store a session's digest as it goes, so that takeover works after the transcript is deleted"),
  snapshots: on("Snapshot a changed working tree whenever a checkpoint is due"),
  afterCompaction: on("Give back the user's words, tasks, files and failures after a compaction"),
  offerTakeover: on("Tell a new session that the one before stopped short"),
  contextWarnings: on("Say when it is time to hand over"),
  contextWarningPercent: z
    .number()
    .min(1)
    .max(100)
    .default(75)
    .describe("When the first warning comes; the second comes at 90"),
  contextWindowTokens: z
    .int()
    .positive()
    .default(400_000)
    .describe("The largest working window to assume where no statusline runs"),
  guardCommands: on("Snapshot before a shell command that can discard uncommitted work"),
  guardWipCommits: on("Ask before a shell command that would drop a handover's commit"),
  repeatedFailures: on("Tell the agent when a command has failed three times running"),
  noteSuppressions: on("Tell the agent when an edit adds a suppression"),
  reminders: on("Tell the agent the entries about a file or a command as it gets there"),
  recordSuppressions: on("Add and retire Suppressed Issues by code at a handover"),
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
