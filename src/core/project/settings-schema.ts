// zod's small build, and no schema until a settings file needs checking: every session's start loads this.
import * as z from "zod/mini";
import en from "zod/v4/locales/en.js";

interface Setting<T> {
  type: () => z.ZodMiniType<T>;
  fallback: T;
  description: string;
}

function setting<T>(type: () => z.ZodMiniType<T>, fallback: NoInfer<T>, description: string): Setting<T> {
  return { type, fallback, description };
}

const on = (description: string) => setting(z.boolean, true, description);
const number = (...checks: z.core.$ZodCheck<number>[]) => z.number().check(...checks);

/** What a project may set too. Nothing here may name a program or a path. */
const PROJECT_SETTINGS = {
  git: setting(
    () => z.enum(["commit", "snapshot", "off"]),
    "commit",
    "What a handover does with uncommitted work; off also stops all automatic snapshots",
  ),
  newFiles: setting(
    () => z.enum(["work", "all"]),
    "work",
    "Which untracked files a WIP commit takes: those that appeared or changed while a session ran, or all",
  ),
  document: setting(
    () => z.enum(["shared", "local"]),
    "shared",
    "Whether git carries the document, its notes and these settings, or info/exclude keeps them out of it",
  ),
  forge: setting(
    () => z.enum(["auto", "github", "gitlab", "gitea"]),
    "auto",
    "The forge of done --pr and job import --issues, where the remote's address does not tell",
  ),
  atFullContext: setting(
    () => z.enum(["compact", "handover"]),
    "compact",
    "What happens when the context is full: Claude Code's own compaction, or a handover, with its commit. Needs the mod",
  ),
  handoverTimeoutSeconds: setting(
    () => number(z.positive(), z.lte(1800)),
    180,
    "How long the model may take over the change, at a full context and for /fresh",
  ),
  maxFileMegabytes: setting(() => number(z.positive()), 25, "Larger files are left out of commits and snapshots"),
  checkpoints: on("Store a session's digest as it goes, so that takeover works after the transcript is deleted"),
  snapshots: on("Snapshot uncommitted work whenever a checkpoint is due"),
  afterCompaction: on("Give back the user's words, the goal and the state of the work after a compaction"),
  offerTakeover: on("Tell a new session of the work that no handover covers"),
  contextWarnings: on("Say when it is time to hand over"),
  contextWarningPercent: setting(
    () => number(z.gte(1), z.lte(100)),
    75,
    "When the first warning comes; the second comes at 90",
  ),
  contextWindowTokens: setting(
    () => z.int().check(z.positive()),
    400_000,
    "The largest working window to assume where neither the mod nor a statusline runs",
  ),
  guardCommands: on("Snapshot before a shell command that can discard uncommitted work"),
  guardWipCommits: on("Ask before a shell command that would drop a handover's commit"),
  repeatedFailures: on("Tell the agent when a command has failed three times running"),
  reminders: on("Tell the agent the entries about a file or a command as it gets there"),
  noteSuppressions: on("Tell the agent when an edit adds a suppression"),
  reviewPasses: setting(
    z.boolean,
    false,
    "A planned task or a job is done only after a functional pass and then a security pass, by different agents",
  ),
  recordSuppressions: on("Add and retire Suppressed Issues by code at a handover"),
};

/** One daemon serves all projects, so only the user sets its keys. */
const USER_SETTINGS = {
  ...PROJECT_SETTINGS,
  naming: on("Whether a model names topics. The calls count against your plan"),
  namingModel: setting(
    () => z.string().check(z.regex(/^\w[\w.:/@[\]-]*$/, "must be a model's name")),
    "haiku",
    "The model that names topics",
  ),
  namingGrowthPoints: setting(
    () => number(z.gte(0), z.lte(100)),
    10,
    "How far the context's percentage must grow between two calls",
  ),
  namingIntervalSeconds: setting(() => number(z.gte(0)), 60, "The least time between two calls for one session"),
  namingTimeoutSeconds: setting(() => number(z.positive(), z.lte(600)), 45, "How long a call may take"),
  daemonIdleMinutes: setting(() => number(z.positive()), 10, "The daemon exits after this long with no open session"),
};

export type Settings = { [Key in keyof typeof USER_SETTINGS]: (typeof USER_SETTINGS)[Key]["fallback"] };

export const DEFAULT_SETTINGS = Object.fromEntries(
  Object.entries(USER_SETTINGS).map(([key, { fallback }]) => [key, fallback]),
) as Settings;

export type SettingsScope = "user" | "project";

export function settingsSchema(scope: SettingsScope): z.ZodMiniType {
  z.config(en());
  const keys = Object.entries<Setting<unknown>>(scope === "user" ? USER_SETTINGS : PROJECT_SETTINGS).map(
    ([key, { type, fallback, description }]) => [
      key,
      z._default(type(), fallback).register(z.globalRegistry, { description }),
    ],
  );
  return z.strictObject({
    $schema: z.optional(z.string()),
    version: z.optional(z.literal(1)),
    ...Object.fromEntries(keys),
  });
}
