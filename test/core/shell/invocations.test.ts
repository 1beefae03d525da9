import { expect, test } from "vitest";
import { isUnclearGit } from "#core/shell/hazards.ts";
import { invocations, readCommandLine } from "#core/shell/invocations.ts";
import { filesWrittenBy } from "#core/shell/writes.ts";

function isUnclear(line, shell = "bash") {
  const read = readCommandLine(line, "/repo", { shell });
  return read.isUnclear || read.programs.some(isUnclearGit);
}

test.for([
  "diff =(ls) a; git reset --hard",
  "echo $(diff =(ls) a; git reset --hard)",
  "zsh -c 'for f (a b) rm $f'",
  `${"eval ".repeat(9)}git reset --hard`,
  `${"nice ".repeat(9)}git reset --hard`,
  "$GIT reset --hard",
  '"$(command -v /usr/bin/git)" reset --hard',
  "{git,reset,--hard}",
  'sudo bash -c "$STEP"',
  "cat steps | sh",
  "source <(cat steps)",
  "env -S 'git reset --hard'",
  "sudo --new-option value rm a",
  "pwsh -EncodedCommand cgBtAA==",
  "git $ACTION",
  "git reset $MODE",
  "git clean -f --new-option -n",
  "git switch --forc main",
  "git -c alias.undo='reset --hard' undo",
])("%j is not understood", (line) => {
  expect(isUnclear(line)).toBe(true);
});

test.for([
  "npm test 2>&1 | tail -n $ROWS",
  '[ -f "$a" ] && $VENV/bin/python -m pytest',
  'git commit -m "$(cat message)"',
  'git checkout -b "$name"',
  "git branch --show-current",
  "git merge --no-ff --no-edit topic",
  "git rebase --no-verify --autosq main",
  "git --no-pager log --anything $range",
  "npx --no-install tsc",
  "bash build.sh",
  ". .venv/bin/activate",
  "ls | xargs -0 -I{} cat {}",
])("%j is understood", (line) => {
  expect(isUnclear(line)).toBe(false);
});

test.for([
  ["& $git reset --hard", true],
  ["& (Get-Command git) reset --hard", true],
  ["Get-Content steps | iex", true],
  ["gci | Where-Object { $_.Length -gt 0 }", false],
  ["& $env:TOOLS\\build.exe", false],
])("in PowerShell, that %j is not understood is %j", ([line, expected]) => {
  expect(isUnclear(line, "powershell")).toBe(expected);
});

test.for([
  ["{ a; b; } > f", ["/repo/f"]],
  ["(cd sub; a) >> f", ["/repo/f"]],
  ["{ cd sub; a > g; } &> f", ["/repo/sub/g", "/repo/f"]],
  ["while read x; do a; done < in >| f", ["/repo/f"]],
  ["if a; then b; fi 2> f", ["/repo/f"]],
  ["case a in a) b;; esac > f", ["/repo/f"]],
  ["> f", ["/repo/f"]],
  ["a >& f", ["/repo/f"]],
  ["a 1<> f", ["/repo/f"]],
  ["{ a; } >&2 2>&- < f", []],
  ["a > >(cat)", []],
  ["[[ a > b ]]", []],
  ["truncate -s 0 log; cp -t out a b", ["/repo/log", "/repo/out"]],
  ["sed -Ei.before -es/a/b/ f", ["/repo/f"]],
])("%j writes %j", ([line, files]) => {
  expect(invocations(line, "/repo").flatMap(filesWrittenBy)).toEqual(files);
});
