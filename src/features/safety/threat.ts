import type { HookInput } from "#core/entries/hook.ts";
import { commandLineOf, lineOf } from "#core/entries/programs.ts";
import { tryGit } from "#core/git/run.ts";
import { orLog } from "#core/platform/log.ts";
import { EVERYTHING, gitCall, type Hazard, isUnclearGit, mayBeAlias } from "#core/shell/hazards.ts";
import { type CommandLine, type Invocation, readCommandLine } from "#core/shell/invocations.ts";
import { changeFolder } from "#core/shell/paths.ts";
import { shellWord, wordsOf } from "#core/shell/word.ts";
import { hazardsOfLine } from "./shell-line.ts";

/** What a tool call could destroy. */
export interface Threat {
  hazards: readonly Hazard[];
  /** What the snapshot is taken before. */
  call: string;
  /** The branch goes too, so even a clean tree is worth a snapshot. */
  dropsBranch?: boolean;
  /** For a call that was not understood, the folders that it seems to work in. It may do anything, or nothing. */
  unclearIn?: readonly string[];
}

const MAX_ALIAS_DEPTH = 4;
const MAX_FOLDERS = 50;

export async function threatOf(input: HookInput): Promise<Threat | undefined> {
  const { toolName, toolInput, cwd } = input;
  if (toolName === "ExitWorktree" && toolInput.action === "remove" && toolInput.discard_changes)
    return { call: "removing the worktree", hazards: [{ ...EVERYTHING, cwd }], dropsBranch: true };
  const call = lineOf(input);
  if (!call) return undefined;
  const threat = await orLog("reading a command", async (): Promise<Threat> => {
    const { programs, isUnclear } = await withAliases(commandLineOf(input));
    const hazards = hazardsOfLine(programs);
    const isAnywhere = hazards.length > 0 && foldersIn(call).some((name) => /[$`]/.test(name));
    if (!isUnclear && !isAnywhere && !programs.some(isUnclearGit)) return { call, hazards };
    const folders = new Set([
      cwd,
      ...programs.map((each) => gitCall(each)?.cwd ?? each.cwd),
      ...foldersIn(call).map((name) => changeFolder(cwd, name)),
    ]);
    return { call, hazards, unclearIn: [...folders].slice(0, MAX_FOLDERS) };
  });
  return threat ?? { call, hazards: [], unclearIn: [cwd] };
}

/** The folders that a line changes to. They are taken from the bare text, since the parser stops at an error. */
function foldersIn(line: string): string[] {
  const named = line.matchAll(/(?:\bcd|\bpushd|\s-C|--work-tree)[ =]((?:'[^']{0,999}'|"[^"]{0,999}"|[^\s;&|()'"])+)/g);
  return [...named].slice(0, MAX_FOLDERS).map(([, word = ""]) => wordsOf(word)[0] ?? ".");
}

async function withAliases({ programs, isUnclear }: CommandLine, depth = 0): Promise<CommandLine> {
  const parts = await Promise.all(programs.map((invocation) => expandAlias(invocation, depth)));
  return {
    programs: parts.flatMap((part) => part.programs),
    isUnclear: isUnclear || parts.some((part) => part.isUnclear),
  };
}

async function expandAlias(invocation: Invocation, depth: number): Promise<CommandLine> {
  const call = gitCall(invocation);
  const alias = call && mayBeAlias(call) && (await tryGit(call.cwd, ["config", "--get", `alias.${call.command}`]));
  if (!alias || depth >= MAX_ALIAS_DEPTH) return { programs: [invocation], isUnclear: Boolean(alias) };
  const line = [alias.startsWith("!") ? alias.slice(1) : `git ${alias}`, ...call.args.map(shellWord)].join(" ");
  return withAliases(readCommandLine(line, call.cwd), depth + 1);
}
