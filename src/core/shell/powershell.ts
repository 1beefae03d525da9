import { UNKNOWN } from "./paths.ts";

/** Cmdlets and their aliases, and the built-ins of cmd, by the program that does the same in a POSIX shell. */
const EQUIVALENTS: readonly [RegExp, string][] = [
  [/^(?:remove-item|ri|rm|rmdir|rd|del|erase)$/i, "rm"],
  [/^(?:clear-content|clc)$/i, "truncate"],
  [/^(?:move-item|mi|mv|move|rename-item|rni|ren)$/i, "mv"],
  [/^(?:copy-item|cpi|cp|copy)$/i, "cp"],
  [/^(?:set-content|add-content|ac|out-file|tee-object|new-item|ni)$/i, "tee"],
  [/^(?:get-childitem|gci|ls|dir|get-item|gi)$/i, "find"],
  [/^(?:set-location|sl|cd|chdir)$/i, "cd"],
  [/^(?:push-location|pushd)$/i, "pushd"],
  [/^(?:pop-location|popd)$/i, "popd"],
];
const TAKES_OTHER_VALUE = /^-(?:value|encoding|itemtype|erroraction|ea|exclude|include|filter|depth)$/i;
const TOKEN =
  /<#[\s\S]*?(?:#>|$)|#.*|@(['"])\r?\n[\s\S]*?(?:\n\1@|$)|[\d*]?>>?(?:&\d)?|&&|\|\||[;|&\n(){}]|(?:'[^']*'|"(?:`[\s\S]|[^"`])*"|`[\s\S]|[^\s;|&(){},>'"`])+/g;

/** The commands of a PowerShell line, each as the words of its POSIX equivalent. A redirection is the command `>`. */
export function powerShellCommands(line: string): string[][] {
  const commands: string[][] = [];
  let [words, outputs]: [string[], string[]] = [[], []];
  let [isPiped, isOutput, isCalled] = [false, false, false];
  for (const token of [...(line.replace(/`\r?\n/g, " ").match(TOKEN) ?? []), ";"]) {
    if (/^<?#/.test(token)) continue;
    if (/^[\d*]?>/.test(token)) isOutput = !token.includes("&");
    else if (/^[;|&\n(){}]/.test(token)) {
      if (words.length > 0) commands.push(translate(words, isPiped || token === "("));
      if (runsComputedName(words, isCalled, token)) commands.push([UNKNOWN]);
      isCalled = token === "&";
      if (outputs.length > 0) commands.push([">", ...outputs]);
      isPiped = token === "|" || (isPiped && token === "\n" && words.length === 0);
      [words, outputs] = [[], []];
    } else if (token === "=" && words[0]?.startsWith("$")) words = [];
    else {
      (isOutput ? outputs : words).push(unquote(token));
      isOutput = false;
    }
  }
  return commands;
}

/** `& $program`, `& (…)` and `Invoke-Expression` run what only the shell knows. */
function runsComputedName([name]: readonly string[], isCalled: boolean, next: string): boolean {
  if (name === undefined) return isCalled && next === "(";
  return /^(?:iex|invoke-expression)$/i.test(name) || (isCalled && /\$[^/]*$/.test(name.slice(-200)));
}

/** PowerShell takes either slash on every system. */
function unquote(token: string): string {
  return token.replace(/'([^']*)'|"((?:`[\s\S]|[^"`])*)"|`([\s\S])/g, "$1$2$3").replaceAll("\\", "/");
}

function translate([name = "", ...args]: string[], hasHiddenOperands: boolean): string[] {
  const program = EQUIVALENTS.find(([pattern]) => pattern.test(name))?.[1];
  if (!program) return [name.replace(/^git(?:\.exe)?$/i, "git"), ...args];
  const words = args.flatMap((arg) => /^(-\w+):(.+)/.exec(arg)?.slice(1) ?? arg);
  const isSwitch = (word: string) => /^-|^\/[sqf]$|^\$(?:true|false)$/i.test(word);
  const operands = words.filter((word, at) => !isSwitch(word) && !TAKES_OTHER_VALUE.test(words[at - 1] ?? ""));
  if (words.some((word) => /^-whatif$/i.test(word))) return ["echo"];
  if (program === "tee") return [program, ...operands.slice(0, 1)];
  if (program === "find") {
    const filter = words.find((_, at) => /^-filter$/i.test(words[at - 1] ?? ""));
    return [program, ...operands, ...(filter ? ["-name", filter] : [])];
  }
  const isRecursive = program === "rm" && words.some((word) => /^-r|^-fr$|^\/s$/i.test(word));
  const hidden = hasHiddenOperands && operands.length === 0 ? [UNKNOWN] : [];
  return [program, ...(isRecursive ? ["-r"] : []), ...operands, ...hidden];
}
