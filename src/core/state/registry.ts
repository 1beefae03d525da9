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
const DIGEST = { id: "string", ending: "object", userWords: ["object"], files: TEXTS, changes: ["object"] } as const;
const STATE = { nextSteps: TEXTS, failingTests: TEXTS, tasks: [{ subject: "string" }] } as const;
const WORK = {
  id: "string",
  title: "string",
  status: "string",
  sequence: "number",
  "place?": { tree: "string", folder: "string", "branch?": "string" },
  sessions: TEXTS,
  unsaved: [{ id: "string", path: "string" }],
  files: TEXTS,
  "saved?": { generation: { number: "number", summary: "string" }, state: STATE, details: "object", written: TEXTS },
} as const;

/** In the project's state folder, which all its working trees share. */
export const PROJECT_STATE = {
  work: { version: 1, keep: "while its work is open", schema: WORK },
  "ended-work": { version: 1, keep: 2000, schema: WORK },
  claims: { ...SINGLE, schema: { claims: { "*": { owner: PROCESS, root: "string", at: "string" } } } },
  knowledge: { ...SINGLE, schema: { entries: { "*": { kind: "string", "item?": "string", saves: TEXTS } } } },
  sessions: {
    version: 1,
    keep: 500,
    isCache: true,
    schema: { "client?": PROCESS, "work?": "string", "changed?": [{ path: "string" }], "told?": TEXTS },
  },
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
  untracked: { ...PER_WORKTREE, isCache: true, schema: { before: [TEXTS], work: TEXTS, runs: ["object"] } },
  "last-document": { ...PER_WORKTREE, isCache: true, schema: { text: "string" } },
  "left-out": { ...PER_WORKTREE, isCache: true, schema: { marks: TEXTS } },
  continuing: { ...PER_WORKTREE, isCache: true, schema: { agent: "string", at: "number" } },
  standings: { ...PER_WORKTREE, isCache: true, schema: { release: "string", standings: "object" } },
  committing: { ...PER_WORKTREE, schema: { base: "string", paths: TEXTS } },
  finishing: { ...PER_WORKTREE, schema: { at: "string", subject: "string", archived: STATE } },
  reviews: { ...PER_WORKTREE, schema: { "plan?": { proposals: ["object"] }, "code?": { findings: ["object"] } } },
} as const satisfies Record<string, StateKind>;

/** In the user's state folder. */
export const USER_STATE = {
  projects: { version: 1, keep: 500, isCache: true, schema: ROOT },
  clients: { version: 1, keep: "while its process lives", isCache: true, schema: PROCESS },
  off: { version: 1, keep: 5000, schema: {} },
  "statusline/inbox": { ...STATUSLINE, schema: { session: "string", at: "number", "transcript?": "string" } },
  "statusline/topics": { ...STATUSLINE, schema: { topics: [{ name: "string", tokens: "number", slot: "number" }] } },
  "statusline/progress": { ...STATUSLINE, schema: { offset: "number", context: { segments: ["object"] } } },
  "statusline/orders": { ...STATUSLINE, schema: {} },
  "statusline/answers": { ...STATUSLINE, schema: { "costUsd?": "number", "refusal?": "string" } },
  "statusline/routes": { ...STATUSLINE, schema: { until: "number", failures: "number" } },
  "statusline/daemon": { ...SINGLE, schema: { "pid?": "number" } },
  "statusline/previous": { ...SINGLE, schema: { "raw?": "string", "command?": "string" } },
  "statusline/mod": { ...SINGLE, isCache: true, schema: { "running?": "boolean", "hasFresh?": "boolean" } },
  "statusline/choice": { ...SINGLE, schema: { "by?": "string", "ascii?": "boolean" } },
} as const satisfies Record<string, StateKind>;
