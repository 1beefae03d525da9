import { type Command, forEachChild, parse, type SyntaxNode } from "unbash";
import { changeFolder, UNKNOWN } from "./paths.ts";
import { powerShellCommands } from "./powershell.ts";

/** One program that a command line would run. */
export interface Invocation {
  /** Without its folder. A redirection into files counts as the program `>`. */
  program: string;
  args: string[];
  cwd: string;
  /** Whose paths these are. By default, this system's. */
  platform?: NodeJS.Platform;
}

export interface Dialect {
  shell?: "bash" | "powershell";
  platform?: NodeJS.Platform;
}

type Nesting = Dialect & { depth?: number };

/** Programs that run their arguments, with those of their options that take a value. */
const WRAPPERS = new Map<string, readonly string[]>([
  ["sudo", ["-u", "-g"]],
  ["doas", ["-u"]],
  ["env", ["-u"]],
  ["nice", ["-n"]],
  ["timeout", ["-s", "-k"]],
  ["xargs", ["-I", "-n", "-P", "-L", "-d"]],
  ...["command", "builtin", "exec", "nohup", "time", "stdbuf", "npx", "bunx"].map((name): [string, string[]] => [
    name,
    [],
  ]),
]);
const SHELL = /^(?:ba|z|da|k)?sh$/;
const WINDOWS_SHELL = /^(?:pwsh|powershell|cmd)$/i;
const MAX_DEPTH = 8;

/** Every program in a command line: in lists, pipes and substitutions, and behind `sudo`, `xargs`, `eval` or `bash -c`. */
export function invocations(line: string, start: string, nesting: Nesting = {}): Invocation[] {
  const { shell, platform, depth = 0 } = nesting;
  const found: Invocation[] = [];
  const pushed: string[] = [];
  let cwd = start;

  function run(words: string[], input?: string): void {
    if (words[0] === "pushd") pushed.push(cwd);
    if (words[0] === "popd") cwd = pushed.pop() ?? cwd;
    else if (words[0] === "cd" || words[0] === "pushd")
      cwd = changeFolder(cwd, words.slice(1).find((word) => !/^-./.test(word)) ?? "~", platform);
    else found.push(...unwrap(words, cwd, { platform, depth }, input));
  }

  function visit(node: SyntaxNode): void {
    const outer = cwd;
    forEachChild(node, visit);
    if (node.type === "Subshell" || node.type === "CommandExpansion") cwd = outer;
    if (node.type !== "Command" || !node.name) return;
    run(
      [node.name, ...node.args].map((word) => (word.type === "Word" ? word.value : word.text)),
      inputOf(node),
    );
    const outputs = node.redirects.flatMap(
      (redirect) =>
        (redirect.type === "Redirect" && /^&?>[>|]?$/.test(redirect.operator) && redirect.target?.value) || [],
    );
    if (outputs.length > 0) run([">", ...outputs]);
  }

  if (depth >= MAX_DEPTH) return [];
  if (shell === "powershell") for (const words of powerShellCommands(line)) run(words);
  else visit(parse(line));
  return found;
}

function inputOf({ redirects }: Command): string | undefined {
  const input = redirects.findLast(({ type }) => type !== "Redirect");
  return input?.type === "HereDoc" ? input.body.text : input?.target?.value;
}

function unwrap(
  [name = "", ...args]: string[],
  cwd: string,
  { platform, depth = 0 }: Nesting,
  input?: string,
): Invocation[] {
  const inner = { platform, depth: depth + 1 };
  const program = name.replace(/^.*[\\/]|\.(?:exe|cmd)$/g, "");
  const valued = WRAPPERS.get(program);
  if (valued && depth < MAX_DEPTH) {
    const at = args.findIndex(
      (arg, index) => !/^-|^\w+=|^[\d.]+[smhd]?$/.test(arg) && !valued.includes(args[index - 1] ?? ""),
    );
    return at === -1 ? [] : unwrap([...args.slice(at), ...(program === "xargs" ? [UNKNOWN] : [])], cwd, inner, input);
  }
  if (program === "eval") return invocations(args.join(" "), cwd, inner);
  const command = WINDOWS_SHELL.test(program) ? args.findIndex((arg) => /^(?:-c|-command|\/\/?c)$/i.test(arg)) : -1;
  if (command !== -1) return invocations(args.slice(command + 1).join(" "), cwd, { ...inner, shell: "powershell" });
  if (SHELL.test(program)) {
    const flag = args.findIndex((arg) => /^-[a-z]*c[a-z]*$/.test(arg));
    const script = flag === -1 ? input : args.slice(flag + 1).find((arg) => arg !== "--");
    if (script !== undefined) return invocations(script, cwd, inner);
  }
  const exec = program === "find" ? args.findIndex((arg) => /^-exec(?:dir)?$/.test(arg)) : -1;
  return [
    { program, args, cwd, platform },
    ...(exec === -1 ? [] : unwrap([...args.slice(exec + 1), UNKNOWN], cwd, inner)),
  ];
}
