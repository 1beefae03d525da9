import { type Command, forEachChild, parse, type Redirection, type SyntaxNode } from "unbash";
import { logError } from "#core/platform/log.ts";
import { Arguments } from "./options.ts";
import { changeFolder, UNKNOWN } from "./paths.ts";
import { powerShellCommands } from "./powershell.ts";
import { SHELL, WRAPPERS } from "./syntax.ts";

/** One program that a command line would run. */
export interface Invocation {
  /** Without its folder. A redirection into files counts as the program `>`. */
  program: string;
  args: string[];
  cwd: string;
  /** Whose paths these are. By default, this system's. */
  platform?: NodeJS.Platform;
}

export interface CommandLine {
  programs: Invocation[];
  /** The line may run more than `programs`, or something else. */
  isUnclear: boolean;
}

export interface Dialect {
  shell?: "bash" | "powershell";
  platform?: NodeJS.Platform;
}

interface Reading extends Dialect {
  depth: number;
  result: CommandLine;
}

const POSIX_SHELL = /^(?:ba|z|da|k)?sh$/;
const WINDOWS_SHELL = /^(?:pwsh|powershell|cmd)$/i;
/** What is left of a variable, a substitution, a pattern or a whole command in a program's name. */
const COMPUTED = /[$`*?{})\s]|^-/;
const MAX_DEPTH = 8;

/** Every program in a command line: in lists, pipes and substitutions, and behind `sudo`, `xargs`, `eval` or `bash -c`. */
export function readCommandLine(line: string, cwd: string, dialect: Dialect = {}): CommandLine {
  const result: CommandLine = { programs: [], isUnclear: false };
  try {
    readScript(line, cwd, { ...dialect, depth: 0, result });
  } catch (error) {
    logError("reading a command line", error);
    result.isUnclear = true;
  }
  return result;
}

export function invocations(line: string, cwd: string, dialect?: Dialect): Invocation[] {
  return readCommandLine(line, cwd, dialect).programs;
}

function readScript(script: string, start: string, reading: Reading): void {
  const { shell, platform, result } = reading;
  const pushed: string[] = [];
  let cwd = start;

  function run(words: string[], input?: string): void {
    if (words[0] === "pushd") pushed.push(cwd);
    if (words[0] === "popd") cwd = pushed.pop() ?? cwd;
    else if (words[0] === "cd" || words[0] === "pushd")
      cwd = changeFolder(cwd, words.slice(1).find((word) => !/^-./.test(word)) ?? "~", platform);
    else readCommand(words, cwd, reading, input);
  }

  function visit(node: SyntaxNode): void {
    const outer = cwd;
    forEachChild(node, visit);
    if (node.type === "Script" && node.errors?.length) result.isUnclear = true;
    if (node.type === "Subshell" || node.type === "CommandExpansion") cwd = outer;
    if (node.type === "Command" && node.name)
      run(
        [node.name, ...node.args].map((word) => (word.type === "Word" ? word.value : word.text)),
        inputOf(node),
      );
    // The shell opens these files before the command can change the folder.
    const outputs = node.type === "Command" || node.type === "Redirected" ? node.redirects.flatMap(outputOf) : [];
    if (outputs.length > 0) result.programs.push({ program: ">", args: outputs, cwd: outer, platform });
  }

  if (shell === "powershell") for (const words of powerShellCommands(script)) run(words);
  else visit(parse(script));
}

function inputOf({ redirects }: Command): string | undefined {
  const input = redirects.findLast(({ type }) => type !== "Redirect");
  return input?.type === "HereDoc" ? input.body.text : input?.target?.value;
}

/** `>&` writes to a file too, unless it names a descriptor. `>(…)` is a program. */
function outputOf(redirect: Redirection): string[] {
  if (redirect.type !== "Redirect" || !redirect.operator.includes(">")) return [];
  const name = redirect.target?.value;
  return !name || name.startsWith(">(") || (redirect.operator === ">&" && /^\d*-?$/.test(name)) ? [] : [name];
}

function readCommand([name = "", ...args]: string[], cwd: string, reading: Reading, input?: string): void {
  const { shell, platform, depth, result } = reading;
  const inner = { platform, result, depth: depth + 1 };
  const program = name.replace(/^.*[\\/]|\.(?:exe|cmd)$/g, "");
  // In PowerShell, a command that starts with a variable is an expression.
  result.isUnclear ||= depth > MAX_DEPTH || (shell === "powershell" ? name === UNKNOWN : COMPUTED.test(program));
  if (depth > MAX_DEPTH) return;

  const nested = nestedScript(program, args, input);
  if (nested) readScript(nested.script, cwd, { ...inner, shell: nested.shell });
  else if (WRAPPERS.has(program)) readWrapped({ program, args, cwd }, inner, input);
  else {
    result.programs.push({ program, args, cwd, platform });
    result.isUnclear ||= runsHiddenScript(program, args);
    if (program === "find") for (const words of commandsOfFind(args)) readCommand([...words, UNKNOWN], cwd, inner);
  }
}

function commandsOfFind(args: readonly string[]): string[][] {
  const commands: string[][] = [];
  let open: string[] | undefined;
  for (const arg of args) {
    if (open && (arg === ";" || (arg === "+" && open.at(-1) === "{}"))) open = undefined;
    else if (open) open.push(arg);
    else if (/^-exec(?:dir)?$/.test(arg)) {
      open = [];
      commands.push(open);
    }
  }
  return commands;
}

function readWrapped({ program, args, cwd }: Invocation, reading: Reading, input?: string): void {
  const own = new Arguments(args, WRAPPERS.get(program) ?? "", { runsOperands: true });
  reading.result.isUnclear ||= own.hasUnknownOption || own.has("split-string");
  const at = program === "timeout" ? 1 : own.operands.findIndex((word) => !/^\w+=|^-$/.test(word));
  if (own.operands[at] === undefined) return;
  const folder = own.value("chdir");
  const words = [...own.operands.slice(at), ...(program === "xargs" ? [UNKNOWN] : [])];
  readCommand(words, folder ? changeFolder(cwd, folder, reading.platform) : cwd, reading, input);
}

/** A shell turns an option off with a plus. */
function shellArguments(args: readonly string[]): Arguments {
  const words = args.map((arg) => arg.replace(/^\+(?=\w+$)/, "-"));
  return new Arguments(words, SHELL, { runsOperands: true });
}

/** The script that a shell is given on the line itself. */
function nestedScript(program: string, args: string[], input?: string): (Dialect & { script: string }) | undefined {
  if (program === "eval") return { script: args.join(" ") };
  const flag = WINDOWS_SHELL.test(program) ? args.findIndex((arg) => /^(?:-c|-command|\/\/?c)$/i.test(arg)) : -1;
  if (flag !== -1) return { script: args.slice(flag + 1).join(" "), shell: "powershell" };
  if (!POSIX_SHELL.test(program)) return undefined;
  const own = shellArguments(args);
  const script = own.has("c") ? own.operands[0] : input;
  return script === undefined ? undefined : { script };
}

/** A shell that takes its commands from a pipe, or encoded. */
function runsHiddenScript(program: string, args: readonly string[]): boolean {
  if (WINDOWS_SHELL.test(program)) return args.some((arg) => /^-(?:e|ec|enc\w*)?$/i.test(arg));
  if (!POSIX_SHELL.test(program) && program !== "source" && program !== ".") return false;
  const own = shellArguments(args);
  return own.has("s") || /^(?:-|\/dev\/stdin)$|^<\(/.test(own.operands[0] ?? "-");
}
