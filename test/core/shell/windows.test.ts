import { expect, test } from "vitest";
import { invocations } from "#core/shell/invocations.ts";
import { resolvePath } from "#core/shell/paths.ts";
import { filesWrittenBy } from "#core/shell/writes.ts";
import { hazardsOfLine } from "#features/safety/shell-line.ts";

const ROOT = "C:\\Users\\me\\shop";
const onWindows = (line, shell = "bash") => invocations(line, ROOT, { shell, platform: "win32" });

test.for([
  ["win32", "/c/Users/me/a.txt", "C:\\Users\\me\\a.txt"],
  ["win32", "/cygdrive/d/work", "D:\\work"],
  ["win32", "/d", "D:\\"],
  ["win32", "/code/a", "C:\\code\\a"],
  ["linux", "/c/Users/me", "/c/Users/me"],
  ["darwin", "/c/Users/me", "/c/Users/me"],
])("on %s, %s is %s", ([platform, name, path]) => {
  expect(resolvePath(platform === "win32" ? ROOT : "/shop", name, platform)).toBe(path);
});

test("the guard and the review gate see Git Bash's drive paths", () => {
  const programs = onWindows(
    "git -C /d/lib clean -f; cd /c/Users/me/shop/src && rm a.ts; echo > /c/Users/me/shop/b.ts",
  );
  expect(hazardsOfLine(programs).map(({ cwd }) => cwd)).toEqual(["D:\\lib", `${ROOT}\\src\\a.ts`]);
  expect(programs.flatMap(filesWrittenBy)).toEqual(expect.arrayContaining([`${ROOT}\\src\\a.ts`, `${ROOT}\\b.ts`]));
});

test.for([
  ["rm .\\src\\app.ts", ["src\\app.ts"]],
  ["RMDIR src -Recurse -ErrorAction SilentlyContinue", ["src"]],
  ["ri 'my files\\a.txt',b.txt", ["my files\\a.txt", "b.txt"]],
  ["Set-Location src; del -LiteralPath C:\\Users\\me\\shop\\a, b", ["a", "src\\b"]],
  ["Get-ChildItem src -Filter *.ts |\n Remove-Item", ["src"]],
  ["gci src | ForEach-Object { Remove-Item $_.FullName }", ["src"]],
  ["if (Test-Path src) { cmd /c rd /s /q src }", ["src"]],
  ["& git.exe -C .\\lib reset --hard", ["lib", "lib"]],
  ["Remove-Item src -WhatIf # rm a", []],
  ["Write-Host 'rm a; del b'", []],
])("in PowerShell, %j endangers %j", ([line, names]) => {
  expect(hazardsOfLine(onWindows(line, "powershell")).map(({ cwd }) => cwd)).toEqual(
    names.map((name) => `${ROOT}\\${name}`),
  );
});

test("PowerShell's writers reach the review gate", () => {
  const programs = onWindows("Set-Content -Path .\\a.ts -Value x; 'y' > src\\b.ts 2>&1", "powershell");
  expect(programs.flatMap(filesWrittenBy)).toEqual([`${ROOT}\\a.ts`, `${ROOT}\\src\\b.ts`]);
});
