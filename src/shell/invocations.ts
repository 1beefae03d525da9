import { resolve } from "node:path";
import { type Command, forEachChild, parse, type SyntaxNode } from "unbash";
import { homeDir } from "../platform/paths.ts";

/** One program that a command line would run. */
export interface Invocation {
  /** Without its folder. A redirection into files counts as the program `>`. */
  program: string;
  args: string[];
  cwd: string;
}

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
const SHELL = /^(?:(?:ba|z|da|k)?sh|pwsh|powershell)$/;
const MAX_DEPTH = 8;

/** Stands for arguments that only the running shell would know. */
const UNKNOWN = "$?";

/** Every program in a command line: in lists, pipes and substitutions, and behind `sudo`, `xargs`, `eval` or `bash -c`. */
export function invocations(line: string, start: string, depth = 0): Invocation[] {
  const found: Invocation[] = [];
  let cwd = start;

  function visit(node: SyntaxNode): void {
    const outer = cwd;
    forEachChild(node, visit);
    if (node.type === "Subshell" || node.type === "CommandExpansion") cwd = outer;
    if (node.type !== "Command" || !node.name) return;
    const words = [node.name, ...node.args].map((word) => (word.type === "Word" ? word.value : word.text));
    if (words[0] === "cd" || words[0] === "pushd")
      cwd = changeFolder(cwd, words.slice(1).find((word) => !/^-./.test(word)) ?? "~");
    else found.push(...unwrap(words, cwd, depth, inputOf(node)));
    const outputs = node.redirects.flatMap(
      (redirect) =>
        (redirect.type === "Redirect" && /^&?>[>|]?$/.test(redirect.operator) && redirect.target?.value) || [],
    );
    if (outputs.length > 0) found.push({ program: ">", args: outputs, cwd });
  }

  if (depth < MAX_DEPTH) visit(parse(line));
  return found;
}

/** A folder that only the shell knows is taken to be this one. */
export function changeFolder(cwd: string, to: string): string {
  return /[$`]|^-$/.test(to) ? cwd : resolve(cwd, to.replace(/^~(?=\/|$)/, homeDir));
}

function inputOf({ redirects }: Command): string | undefined {
  const input = redirects.findLast(({ type }) => type !== "Redirect");
  return input?.type === "HereDoc" ? input.body.text : input?.target?.value;
}

function unwrap([name = "", ...args]: string[], cwd: string, depth: number, input?: string): Invocation[] {
  const program = name.replace(/^.*[\\/]|\.(?:exe|cmd)$/g, "");
  const valued = WRAPPERS.get(program);
  if (valued && depth < MAX_DEPTH) {
    const at = args.findIndex(
      (arg, index) => !/^-|^\w+=|^[\d.]+[smhd]?$/.test(arg) && !valued.includes(args[index - 1] ?? ""),
    );
    return at === -1
      ? []
      : unwrap([...args.slice(at), ...(program === "xargs" ? [UNKNOWN] : [])], cwd, depth + 1, input);
  }
  if (program === "eval") return invocations(args.join(" "), cwd, depth + 1);
  if (SHELL.test(program)) {
    const flag = args.findIndex((arg) => /^-[a-z]*c[a-z]*$|^-Command$/.test(arg));
    const script = flag === -1 ? input : args.slice(flag + 1).find((arg) => arg !== "--");
    if (script !== undefined) return invocations(script, cwd, depth + 1);
  }
  const exec = program === "find" ? args.findIndex((arg) => /^-exec(?:dir)?$/.test(arg)) : -1;
  return [{ program, args, cwd }, ...(exec === -1 ? [] : unwrap([...args.slice(exec + 1), UNKNOWN], cwd, depth + 1))];
}
