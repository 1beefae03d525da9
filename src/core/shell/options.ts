import { parseArgs } from "node:util";

/**
 * A program's options, parted by spaces: `f|force` has two spellings, and `e|exclude=` takes a value. One whose value
 * is optional is written as a flag, since it never takes the next word. A list that ends in `...` names only some.
 */
export type Syntax = string;

type Definitions = Record<string, { type: "string" | "boolean"; short?: string }>;

const known = new Map<Syntax, Definitions>();

function definitionsOf(syntax: Syntax): Definitions {
  const definitions: Definitions =
    known.get(syntax) ??
    Object.fromEntries(
      [...syntax.matchAll(/(?:(\w)\|)?(\w[\w-]*)(=)?/g)].map(([, letter, name = "", equals]) => {
        const short = letter ?? (name.length === 1 ? name : undefined);
        return [name, { type: equals ? "string" : "boolean", ...(short && { short }) }];
      }),
    );
  known.set(syntax, definitions);
  return definitions;
}

interface Meaning {
  name: string;
  isNegated: boolean;
}

/** As git reads a long option: by its whole name or by any start that fits only one, each also after `no-`. */
function meaningOf(written: string, definitions: Definitions, isPartial: boolean): Meaning | undefined {
  const readings = [{ name: written, isNegated: false }];
  if (written.startsWith("no-")) readings.push({ name: written.slice(3), isNegated: true });
  const names = Object.keys(definitions).filter((name) => name.length > 1);
  const exact = readings.find(({ name }) => names.includes(name));
  if (exact) return exact;
  // In a partial list the start may be a flag's whole name, which must not swallow an operand.
  const candidates = isPartial ? names.filter((name) => definitions[name]?.type === "boolean") : names;
  const fitting = readings.flatMap(({ name: start, isNegated }) =>
    candidates.flatMap((name) => (name.startsWith(start) ? { name, isNegated } : [])),
  );
  return fitting.length === 1 ? fitting[0] : undefined;
}

const isOption = (word = ""): boolean => word.startsWith("-");

const BATCH = 200;

/**
 * The parser's time grows with the square of its input, so it gets a batch at a time. A batch ends after a word that
 * is no option, which parts no option from its value.
 */
function* tokensOf(args: readonly string[], options: Definitions) {
  for (let start = 0, end = 0; start < args.length; start = end) {
    end = start + BATCH;
    while (isOption(args[end - 1])) end++;
    const words = args.slice(start, end).map((arg) => (arg === "--end-of-options" ? "--" : arg));
    for (const token of parseArgs({ args: words, options, strict: false, tokens: true }).tokens)
      yield { ...token, index: start + token.index };
  }
}

/** A program's arguments, as that program would read them. */
export class Arguments {
  readonly operands: string[] = [];
  /** In their order and by their long names, without those that a later `--no-` took back. */
  options: { name: string; value?: string }[] = [];
  /** An option is unknown or ambiguous, so the words after it may be misread. */
  hasUnknownOption = false;
  /** A word that only the shell knows stands where an option could. */
  hasVariable = false;

  /** `runsOperands` is for a program like `sudo`, whose own options end at its first operand. */
  constructor(args: readonly string[], syntax: Syntax, { runsOperands = false } = {}) {
    if (runsOperands && !isOption(args[0])) {
      this.operands = [...args];
      return;
    }
    const [definitions, isPartial] = [definitionsOf(syntax), syntax.endsWith("...")];
    const options = { ...definitions };
    const meanings = new Map<string, Meaning | undefined>();
    // The parser knows no abbreviations, so each that is used is declared as an option of its own.
    for (const written of args.flatMap((arg) => /^--([^=]+)/.exec(arg)?.[1] ?? [])) {
      const meaning = meaningOf(written, definitions, isPartial);
      meanings.set(`--${written}`, meaning);
      if (meaning && !meaning.isNegated) options[written] ??= { type: definitions[meaning.name]?.type ?? "boolean" };
    }
    for (const token of tokensOf(args, options)) {
      if (token.kind === "option") {
        const letter = Object.hasOwn(definitions, token.name) ? { name: token.name, isNegated: false } : undefined;
        const meaning = token.rawName.startsWith("--") ? meanings.get(token.rawName) : letter;
        if (!meaning) this.hasUnknownOption ||= !isPartial;
        else if (meaning.isNegated) this.options = this.options.filter(({ name }) => name !== meaning.name);
        else this.options.push({ name: meaning.name, value: token.value });
      } else if (token.kind === "option-terminator" || runsOperands) {
        this.operands = this.operands.concat(args.slice(token.index + (token.kind === "positional" ? 0 : 1)));
        return;
      } else {
        this.operands.push(token.value);
        this.hasVariable ||= /^[$`]/.test(token.value);
      }
    }
  }

  has(...names: string[]): boolean {
    return this.options.some(({ name }) => names.includes(name));
  }

  times(wanted: string): number {
    return this.options.filter(({ name }) => name === wanted).length;
  }

  /** The last that was given. */
  value(wanted: string): string | undefined {
    return this.options.findLast(({ name }) => name === wanted)?.value;
  }
}
