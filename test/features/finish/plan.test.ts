import { expect, test } from "vitest";
import { NO_WORK } from "#core/document/work-state.ts";
import { newWork } from "#core/work/work.ts";
import { foldBranch, foldTip, obstacleToSquash } from "#features/finish/fold.ts";
import { owners } from "#features/finish/owners.ts";
import { planDone } from "#features/finish/plan.ts";

const working = (id, goal, more = {}) => newWork(id, goal, { state: { ...NO_WORK, goal }, ...more });
const NAMED = [working("a", "Cart"), working("b", "Login"), working("e", "Tax", { status: "done" })];
const ownerOf = owners(["a"], NAMED);

/**
 * Oldest first. A letter is a WIP commit of that work, `?` one that names none, and `u` the user's.
 * A `p` after it means pushed, an `h` held by another branch, and `|` is where the base ends.
 */
function history(spelled) {
  const words = spelled.split(" ");
  const commits = words
    .filter((word) => word !== "|")
    .map((word, at) => ({
      word,
      id: String(at + 1),
      parents: [String(at)],
      subject: word,
      works: word[0] === "u" ? undefined : word[0] === "?" ? [] : [word[0]],
    }));
  const without = (mark) => new Set(commits.filter(({ word }) => !word.includes(mark, 1)).map(({ id }) => id));
  const fork = Math.max(0, words.indexOf("|"));
  return [
    { line: commits.toReversed(), unpublished: { ids: without("p") }, alone: without("h") },
    { commits: commits.slice(fork).reverse(), forks: [String(fork)], isMerging: false },
  ];
}
const ids = (commits) => commits.map(({ id }) => id).join("");

test.for([
  ["a a", "21", ""],
  ["a u a", "3", "1"],
  ["ap a", "2", "1"],
  ["ah | a", "21", ""],
  ["?h | ? a", "32", ""],
  ["a b", "", "21"],
  ["b a", "2", "1"],
  ["e a", "2", "1"],
  ["x a", "2", "1"],
])("of `%s`, done folds %j and leaves %j", ([spelled, replaced, staying]) => {
  const [branch, range] = history(spelled);
  const fold = foldTip(branch, ownerOf, range);
  expect([ids(fold.replaced), ids(fold.staying)]).toEqual([replaced, staying]);
});

test.for([
  ["a u a", "321", "0"],
  ["uh | a u", "32", "1"],
  ["ah | u a", "321", "0"],
  ["e u a", "321", "0"],
  ["b u a", /other work/],
  ["up a", /pushed/],
])("of `%s`, --squash makes %s", ([spelled, expected, parent]) => {
  const [branch, range] = history(spelled);
  const { replaced, parents } = foldBranch(branch, ownerOf, range);
  const obstacle = obstacleToSquash(branch, ownerOf, range);
  if (parent) expect([obstacle, ids(replaced), parents]).toEqual([undefined, expected, [parent]]);
  else expect(obstacle.cause).toMatch(expected);
});

const theirs = working("b", "Login", { isForeign: true });
const stored = { at: "1", subject: "Cart", archived: NO_WORK, openTasks: [], isOver: true };

test.for([
  ["open work ends", { work: NAMED[0] }, {}, { save: true, commits: true }],
  ["ended work is only shipped", { work: newWork("n", ""), stored }, { pr: true }, { save: false, commits: false }],
  ["a goal from the base is left", { work: theirs, shown: theirs, stored }, { pr: true }, { save: false }],
])("%s", ([, situation, options, expected]) => {
  const plan = planDone({ now: "2", named: [], isAttended: false, ...situation }, options);
  expect(plan).toMatchObject({ ...expected, finishing: { subject: "Cart" } });
});
