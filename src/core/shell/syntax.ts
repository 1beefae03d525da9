// The options of the programs whose arguments the guard reads.
import type { Syntax } from "./options.ts";

const PATHSPECS = "pathspec-from-file= pathspec-file-nul";
const CHECKOUT = "q|quiet m|merge conflict= progress recurse-submodules";
const BRANCHING = "d|detach t|track f|force guess orphan= overwrite-ignore ignore-other-worktrees";
const RESTORING = `2|ours 3|theirs p|patch overlay ignore-skip-worktree-bits ${PATHSPECS}`;
const MERGING = "abort skip strategy= X|strategy-option= cleanup=";

/** What comes before git's subcommand. */
export const GIT_OWN: Syntax = "C= c= git-dir= work-tree= namespace= config-env= super-prefix= attr-source= ...";

export const GIT_COMMANDS = {
  reset: `q|quiet refresh mixed soft hard merge keep recurse-submodules p|patch N|intent-to-add ${PATHSPECS}`,
  checkout: `b= B= l ${CHECKOUT} ${BRANCHING} ${RESTORING}`,
  switch: `c|create= C|force-create= discard-changes ${CHECKOUT} ${BRANCHING}`,
  restore: `s|source= S|staged W|worktree ignore-unmerged ${CHECKOUT} ${RESTORING}`,
  clean: "q|quiet n|dry-run f|force i|interactive e|exclude= d x X",
  rm: `n|dry-run q|quiet f|force r cached ignore-unmatch sparse ${PATHSPECS}`,
  mv: "v|verbose n|dry-run f|force k sparse",
  submodule: "f|force b|branch= name= reference= depth= j|jobs= ...",
  apply: "R|reverse p= C= exclude= include= directory= whitespace= build-fake-ancestor= ...",
  "read-tree": "u reset prefix= index-output= exclude-per-directory= ...",
  "checkout-index": "a|all f|force q|quiet n|no-create u|index z stdin temp prefix= stage= ignore-skip-worktree-bits",
  merge: `${MERGING} s= m|message= F|file= into-name= ...`,
  "cherry-pick": `${MERGING} m|mainline= ...`,
  revert: `${MERGING} m|mainline= ...`,
  am: "abort skip C= p= directory= exclude= include= whitespace= patch-format= resolvemsg= ...",
  rebase: `onto= keep-base root continue skip abort quit edit-todo show-current-patch apply m|merge i|interactive
    q|quiet v|verbose n stat verify ff f|force-rebase signoff S|gpg-sign C= x|exec= s|strategy= X|strategy-option=
    committer-date-is-author-date reset-author-date ignore-date ignore-whitespace whitespace= rerere-autoupdate empty=
    keep-empty autosquash autostash update-refs r|rebase-merges fork-point reschedule-failed-exec reapply-cherry-picks`,
  stash: "u|include-untracked a|all m|message= pathspec-from-file= ...",
  branch: `d|delete D m|move M c|copy C f|force l|list a|all r|remotes v|verbose q|quiet t|track i|ignore-case
    u|set-upstream-to= unset-upstream show-current create-reflog edit-description recurse-submodules color column
    abbrev omit-empty contains merged sort= points-at= format=`,
  "update-ref": "d m= z deref stdin create-reflog",
  worktree: "f|force b= B= reason= expire= ...",
} satisfies Record<string, Syntax>;

export const RM: Syntax = "r|recursive R ...";

export const REMOVERS = new Map<string, Syntax>([
  ["rm", RM],
  ["rimraf", "..."],
  ["unlink", "..."],
  ["trash", "..."],
  ["shred", "n|iterations= s|size= random-source= ..."],
  ["truncate", "s|size= r|reference= ..."],
]);

export const MV: Syntax = "t|target-directory= S|suffix= ...";

export const RSYNC: Syntax = `e|rsh= f|filter= B|block-size= T|temp-dir= M|remote-option= exclude= include=
  exclude-from= include-from= files-from= backup-dir= partial-dir= link-dest= copy-dest= compare-dest= suffix= chmod=
  chown= max-size= min-size= max-delete= bwlimit= timeout= port= rsync-path= log-file= out-format= info= ...`;

export const SHELL: Syntax = "c s o= O= rcfile= init-file= ...";

/** Programs that run their operands. */
export const WRAPPERS = new Map<string, Syntax>([
  [
    "sudo",
    `u|user= g|group= D|chdir= p|prompt= C|close-from= T|command-timeout= E|preserve-env H|set-home n|non-interactive
    S|stdin A|askpass b|background i|login s|shell k|reset-timestamp`,
  ],
  ["doas", "u= n"],
  ["env", "u|unset= C|chdir= S|split-string= i|ignore-environment 0|null v|debug"],
  ["nice", "n|adjustment= ..."],
  ["timeout", "s|signal= k|kill-after= v|verbose f|foreground p|preserve-status"],
  [
    "xargs",
    `I= J= E= L= n|max-args= P|max-procs= d|delimiter= a|arg-file= s|max-chars= i|replace 0|null r|no-run-if-empty
    t|verbose p|interactive o|open-tty x|exit`,
  ],
  ["stdbuf", "i|input= o|output= e|error="],
  ["time", "f|format= o|output= ..."],
  ["exec", "a= c l"],
  ["npx", "p|package= w|workspace= prefix= registry= cache= ..."],
  ["bunx", "p|package= ..."],
  ["command", "p v V"],
  ["builtin", "..."],
  ["nohup", "..."],
]);
