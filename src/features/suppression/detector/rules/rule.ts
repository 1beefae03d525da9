import { type Language, PROGRAMMING } from "#core/source/languages.ts";
import type { Masks } from "#core/source/lexer.ts";
import type { Kind } from "../kinds.ts";

export interface Rule {
  kind: Kind;
  languages: readonly Language[];
  pattern: RegExp;
  /** Which mask the pattern runs on. By default the code, in which strings and comments say nothing. */
  on?: keyof Masks;
  testsOnly?: boolean;
  path?: RegExp;
  /** No finding if the matched rows match this. For a skip, the condition on the row above counts too. */
  unless?: RegExp;
}

/** A pattern in a template, which can hold other patterns and needs no doubled backslashes. */
export function pattern(text: TemplateStringsArray, ...parts: RegExp[]): RegExp {
  return new RegExp(String.raw(text, ...parts.map(({ source }) => `(?:${source})`)));
}

export function rules(kind: Kind, rows: readonly [Language | readonly Language[], RegExp, Partial<Rule>?][]): Rule[] {
  return rows.map(([languages, source, options]) => ({
    kind,
    languages: [languages].flat(),
    pattern: new RegExp(source.source, `gm${source.flags}`),
    ...options,
  }));
}

export const SCRIPTS: readonly Language[] = ["shell", "yaml", "make"];
/** Also what holds command lines in its strings: package.json, tox.ini, a Jenkinsfile. */
export const COMMANDS: readonly Language[] = [...SCRIPTS, "json", "ini", "jvm"];
export const EVERYWHERE: readonly Language[] = [...PROGRAMMING, "yaml", "make", "ini", "xml"];
export const IN_TESTS = { testsOnly: true } as const;
export const IN_STRINGS = { on: "strings" } as const;
export const IN_COMMENTS = { on: "comments" } as const;
