// Every JSON file that Handover keeps for itself. Its name is its path in the folder of its scope.

import type { Shape } from "./shape.ts";

export interface StateKind {
  version: number;
  /** For a folder of such files, how many of the newest stay. Otherwise, what removes one. */
  keep: number | "until it is replaced" | "while its work is open" | "while its process lives";
  schema: Shape;
  /** Each working tree has its own. */
  perWorktree?: true;
  /** Nothing that can't be worked out again is lost with it, so a write doesn't wait for the disk. */
  isCache?: true;
  /** A large key. It is written last and on a line of its own, so that a reader who is in a hurry can leave it out. */
  tail?: string;
}

const SINGLE = { version: 1, keep: "until it is replaced" } as const;
const PER_WORKTREE = { version: 1, keep: 50, perWorktree: true } as const;
const STATUSLINE = { version: 1, keep: 100, isCache: true } as const;

const TEXTS = ["string"] as const;
const PROCESS = { pid: "number" } as const;
const ROOT = { root: "string", "identity?": "string" } as const;
const PLACE = { tree: "string", folder: "string", "branch?": "string" } as const;
const TASKS = [{ subject: "string", "description?": "string" }] as const;
const PATHS = [{ path: "string" }] as const;
const SAID = [{ text: "string" }] as const;
const COMMANDS = [{ command: "string" }] as const;
/** What may be missing is what an early checkpoint lacks. */
const DIGEST = {
  id: "string",
  title: "string",
  ending: { kind: "string" },
  models: TEXTS,
  userWords: SAID,
  openTasks: TASKS,
  finishedTasks: TASKS,
  files: TEXTS,
  changes: PATHS,
  failing: COMMANDS,
  passing: TEXTS,
  "story?": SAID,
  "steps?": { last: ["object"], checks: ["object"], running: TEXTS },
  "git?": { actions: ["object"], uncommitted: TEXTS },
  "stuck?": COMMANDS,
  "responses?": ["object"],
  "shellTimes?": [{ from: "string", to: "string" }],
  "continues?": { sessions: TEXTS },
} as const;
const STATE = { nextSteps: TEXTS, failingTests: TEXTS, tasks: [{ subject: "string" }] } as const;
const SAVED_STATE = {
  ...STATE,
  tasks: TASKS,
  "goal?": "string",
  "scope?": "string",
  "workingOn?": "string",
  "plan?": "string",
} as const;
const WORK = {
  id: "string",
  title: "string",
  status: "string",
  sequence: "number",
  "place?": PLACE,
  "wantedAt?": PLACE,
  sessions: TEXTS,
  unsaved: [{ id: "string", path: "string" }],
  files: TEXTS,
  "saved?": {
    generation: { number: "number", summary: "string", retired: TEXTS, "at?": "string", "head?": "string" },
    state: SAVED_STATE,
    "origin?": SAVED_STATE,
    details: {
      dirtyFiles: PATHS,
      "verify?": "string",
      "branch?": "string",
      "recovered?": { description: "string", files: TEXTS, words: TEXTS },
    },
    written: TEXTS,
  },
} as const;
const CLAIMS = {
  claims: { "*": { owner: PROCESS, root: "string", at: "string" } },
  "elsewhere?": { "*": { clone: "string", by: "string", host: "string", at: "string" } },
} as const;
const SESSION = {
  "client?": PROCESS,
  "work?": "string",
  "judged?": { bytes: "number", at: "string" },
  "changed?": PATHS,
  "told?": TEXTS,
  "noted?": TEXTS,
  "failures?": { "*": "number" },
} as const;
const UNTRACKED = {
  at: "number",
  before: [TEXTS],
  work: TEXTS,
  ignored: TEXTS,
  runs: [{ session: "string", from: "number" }],
} as const;
const STANDINGS = { release: "string", standings: { "*": { "files?": TEXTS, "stale?": "string" } } } as const;
const REVIEWS = {
  "plan?": { task: "string", phase: "string", proposals: ["object"], notes: TEXTS, passes: ["object"] },
  "code?": { target: { label: "string" }, mode: "string", rounds: ["object"], findings: ["object"] },
  "rejected?": TEXTS,
} as const;
const PROGRESS = { offset: "number", context: { segments: ["object"] }, topics: ["object"], naming: "object" } as const;

/** In the project's state folder, which all its working trees share. */
export const PROJECT_STATE = {
  work: { version: 1, keep: "while its work is open", schema: WORK },
  "ended-work": { version: 1, keep: 2000, schema: WORK },
  claims: { ...SINGLE, schema: CLAIMS },
  knowledge: { ...SINGLE, schema: { entries: { "*": { kind: "string", "item?": "string", saves: TEXTS } } } },
  sessions: { version: 1, keep: 500, isCache: true, schema: SESSION },
  checkpoints: {
    version: 1,
    keep: 200,
    tail: "digest",
    schema: { at: "string", "digest?": DIGEST, "abridged?": DIGEST },
  },
  /** Only earlier releases write it. */
  continued: { version: 1, keep: 50, schema: { digest: DIGEST } },
  worktrees: { version: 1, keep: 500, isCache: true, schema: ROOT },
  opencode: { ...SINGLE, isCache: true, schema: { stamp: "string", sessions: "number" } },
  "rule-origins": { ...SINGLE, isCache: true, schema: { own: { "*": "boolean" } } },
  "ledger-head": { ...SINGLE, isCache: true, schema: { seq: "number", hash: "string" } },
  sync: {
    ...SINGLE,
    isCache: true,
    schema: { clone: "string", url: "string", marks: "object", claims: "object", "unsent?": { "*": TEXTS } },
  },
  "job-marks": { ...SINGLE, isCache: true, schema: { files: "object" } },
  untracked: { ...PER_WORKTREE, isCache: true, schema: UNTRACKED },
  "last-document": { ...PER_WORKTREE, isCache: true, schema: { text: "string" } },
  "left-out": { ...PER_WORKTREE, isCache: true, schema: { marks: TEXTS } },
  continuing: { ...PER_WORKTREE, isCache: true, schema: { agent: "string", at: "number" } },
  standings: { ...PER_WORKTREE, isCache: true, schema: STANDINGS },
  finishing: { ...PER_WORKTREE, schema: { at: "string", subject: "string", archived: STATE } },
  reviews: { ...PER_WORKTREE, schema: REVIEWS },
} as const satisfies Record<string, StateKind>;

/** In the user's state folder. */
export const USER_STATE = {
  projects: { version: 1, keep: 500, isCache: true, schema: ROOT },
  clients: { version: 1, keep: "while its process lives", isCache: true, schema: PROCESS },
  off: { version: 1, keep: 5000, schema: {} },
  "statusline/inbox": { ...STATUSLINE, schema: { session: "string", at: "number", "transcript?": "string" } },
  "statusline/topics": { ...STATUSLINE, schema: { topics: [{ name: "string", tokens: "number", slot: "number" }] } },
  "statusline/progress": { ...STATUSLINE, schema: PROGRESS },
  "statusline/orders": { ...STATUSLINE, schema: {} },
  "statusline/answers": { ...STATUSLINE, schema: { "costUsd?": "number", "refusal?": "string" } },
  "statusline/routes": { ...STATUSLINE, schema: { until: "number", failures: "number" } },
  "statusline/daemon": { ...SINGLE, schema: { "pid?": "number" } },
  "statusline/previous": { ...SINGLE, schema: { "raw?": "string", "command?": "string" } },
  "statusline/mod": { ...SINGLE, isCache: true, schema: { "running?": "boolean", "hasFresh?": "boolean" } },
  "statusline/choice": { ...SINGLE, schema: { "by?": "string", "ascii?": "boolean" } },
} as const satisfies Record<string, StateKind>;
