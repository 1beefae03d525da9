import { expect, test } from "vitest";
import { NO_WORK } from "#core/document/work-state.ts";
import { belongsTo } from "#core/work/belongs.ts";
import { whatToTell } from "#core/work/told.ts";
import { newWork } from "#core/work/work.ts";

const NOW = Date.parse("2026-01-31T12:00:00Z");
const HERE = { tree: "", branch: "feature", folder: "apps/api" };
const at = (changes) => ({ place: { ...HERE, ...changes } });
const daysAgo = (days) => ({ activeAt: new Date(NOW - days * 86_400_000).toISOString() });
const THEIRS = { holder: { pid: 2, isCaller: false } };
const MINE = { holder: { pid: 1, isCaller: true } };
const JOB = { job: {}, claim: { at: "" } };

function unsaved(id, ...more) {
  return Object.assign(
    newWork(id, `Mend the ${id}`, { ...at({}), ...daysAgo(0), unsaved: [{ id, path: "" }] }),
    ...more,
  );
}

function saved(id, ...more) {
  const state = { ...NO_WORK, goal: `Build the ${id}`, nextSteps: [`Round the ${id} discount`] };
  return unsaved(id, { state, saved: { state }, unsaved: [], files: [`src/${id}-rules.ts`] }, ...more);
}

// The later in a row, the more recent. The result is the lead, "+" what is told beside it, and "/" the lines.
test.for([
  ["nothing is open", [], ""],
  ["the latest of equals", [saved("cart"), saved("till")], "till / cart"],
  ["this branch before another", [saved("cart"), saved("fix", at({ branch: "hotfix" }))], "cart / fix"],
  ["only another branch has work", [saved("fix", at({ branch: "hotfix" }))], "/ fix"],
  ["a branch that was made from it", [saved("cart", at({ branch: "main" }), { isCarried: true })], "cart"],
  [
    "its own before what it carries",
    [saved("fix"), saved("cart", at({ branch: "main" }), { isCarried: true })],
    "fix / cart",
  ],
  ["uncommitted work in another worktree", [unsaved("cart", at({ tree: "/side" }))], "/ cart"],
  [
    "work that takeover asked for",
    [saved("cart"), saved("fix", at({ branch: "hotfix" }), { wantedAt: HERE })],
    "fix / cart",
  ],
  [
    "the nearest folder",
    [saved("api"), saved("all", at({ folder: "" })), saved("web", at({ folder: "apps/web" }))],
    "api / all web",
  ],
  ["a person before a script", [unsaved("cart"), saved("cron", { isScript: true })], "cart / cron"],
  ["one's own before a teammate's", [saved("cart"), saved("mate", { isForeign: true })], "cart / mate"],
  ["work in a live session's hands", [saved("cart"), saved("till", THEIRS)], "cart"],
  ["this terminal's before a neighbour's", [saved("cart", MINE), saved("till")], "cart / till"],
  ["a claimed job, wherever it lies", [saved("job", at({ branch: "other" }), JOB, MINE), saved("cart")], "job / cart"],
  ["a job that was released", [saved("job", JOB, { claim: { phase: "released" } })], "/ job"],
  ["later changes that may be something else", [saved("cart"), unsaved("fix")], "fix + cart"],
  ["a later fix that is committed", [saved("cart"), unsaved("fix", { slight: "committed" })], "cart"],
  ["a later investigation", [saved("cart"), unsaved("why", { slight: "investigation" })], "cart / why"],
  [
    "one that was cut short",
    [saved("cart"), unsaved("why", { slight: "investigation", isCutShort: true })],
    "cart + why",
  ],
  ["a question after work", [saved("cart"), unsaved("how", { slight: "question" })], "cart"],
  ["a question alone", [unsaved("how", { slight: "question" })], "how"],
  ["unsaved work of last week", [unsaved("cart", daysAgo(8))], "/ cart"],
  ["saved work of last year", [saved("cart", daysAgo(400))], "cart"],
])("what a new session is told: %s", ([, open, expected]) => {
  const { lead, beside, others } = whatToTell(
    open.map((work, sequence) => ({ ...work, sequence })),
    HERE,
    NOW,
  );
  const words = [lead?.id, beside && `+ ${beside.id}`, others.length > 0 && "/", ...others.map(({ id }) => id)];
  expect(words.filter(Boolean).join(" ")).toBe(expected);
});

const did = (more) => ({
  goesOn: false,
  said: "Mend the login",
  files: ["login.ts"],
  commands: "",
  substance: "changed",
  ...more,
});
const WENT_ON = did({ goesOn: true, said: "" });
const IDLE = did({ said: "", files: [], substance: undefined });
const ELSEWHERE = [at({ branch: "main" }), { isCarried: true }];

// The first piece of work is the current one.
test.for([
  ["it was asked only to go on", [saved("cart")], WENT_ON, "cart"],
  ["it went on, on a branch that it made", [saved("cart", at({ branch: "main" }))], WENT_ON, "cart"],
  ["it changed a file of the work", [saved("cart")], did({ files: ["src/cart-rules.ts"] }), "cart"],
  ["it changed a file that a step is about", [saved("cart")], did({ files: ["lib/discount.py"] }), "cart"],
  ["its request is about the steps", [saved("cart")], did({ said: "Please finish rounding discounts" }), "cart"],
  ["it ran a file of the work", [saved("cart")], did({ commands: "node src/cart-rules.ts" }), "cart"],
  ["it fits older work of the place", [saved("cart"), saved("login")], did({}), "login"],
  ["it changed other files", [saved("cart")], did({}), "new"],
  [
    "it shares only a file that all work changes",
    [saved("cart", { files: ["package.json"] })],
    did({ files: ["package.json"] }),
    "new",
  ],
  [
    "it changed the same file on another branch",
    [saved("cart", at({ branch: "main" }))],
    did({ files: ["src/cart-rules.ts"] }),
    "new",
  ],
  ["a script changed the same file", [saved("cart")], did({ files: ["src/cart-rules.ts"], isScript: true }), "new"],
  ["a script was asked to go on", [saved("cart")], { ...WENT_ON, isScript: true }, "cart"],
  ["it investigated something else", [saved("cart")], did({ files: [], substance: "investigation" }), "new"],
  ["it did nothing", [saved("cart")], IDLE, undefined],
])("a session without a save: %s", ([, open, doing, expected]) => {
  const verdict = belongsTo({ open, current: open[0], place: HERE, doing });
  expect(verdict?.id ?? verdict).toBe(expected);
});

test.for([
  ["it names work", [saved("cart"), saved("till")], did({}), { work: "till" }, "till"],
  ["it says new", [saved("cart")], WENT_ON, { work: "new" }, "new"],
  ["it says same", [saved("cart", ...ELSEWHERE)], did({}), { work: "same", goal: "Other" }, "cart"],
  ["there is no current work", [], did({}), {}, "new"],
  ["that is in other hands", [saved("cart", THEIRS)], WENT_ON, {}, "new"],
  ["another goal from another branch", [saved("cart", ...ELSEWHERE)], IDLE, { goal: "Other" }, "new"],
  ["another goal from another folder", [saved("cart", at({ folder: "apps/web" }))], IDLE, { goal: "Other" }, "new"],
  ["no goal, after other changes on another branch", [saved("cart", ...ELSEWHERE)], did({}), {}, "new"],
  ["no goal, after going on there", [saved("cart", ...ELSEWHERE)], WENT_ON, {}, "cart"],
  ["another goal in the same place", [saved("cart")], did({}), { goal: "Other" }, "cart"],
  ["the goal of other work here", [saved("cart"), saved("till")], IDLE, { goal: "build the till" }, "till"],
  ["another goal than a teammate's", [saved("cart", { isForeign: true })], IDLE, { goal: "Other" }, "new"],
  ["a script's own goal", [saved("cart")], did({ isScript: true }), { goal: "Other" }, "new"],
  ["it has changed branch, to one with work", [saved("cart", at({ branch: "main" })), saved("till")], IDLE, {}, "till"],
  ["it went on with recovered work", [unsaved("cart")], WENT_ON, { goal: "Other" }, "cart"],
  ["it did something else than the recovered work", [unsaved("cart")], did({}), {}, "new"],
  ["it has claimed a job", [saved("job", at({ branch: "main" }), JOB, MINE)], did({}), { goal: "Other" }, "job"],
  ["it has not claimed the job", [saved("job", JOB)], IDLE, {}, "new"],
  ["a person edits a live session's work", [saved("cart", THEIRS)], undefined, {}, "cart"],
  ["a person gives that another goal", [saved("cart", THEIRS)], undefined, { goal: "Other" }, "new"],
])("a save: %s", ([, open, doing, save, expected]) => {
  const verdict = belongsTo({ open, current: open[0], place: HERE, doing, save });
  expect(verdict?.id ?? verdict).toBe(expected);
});
