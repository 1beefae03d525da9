import { rules } from "@secretlint/secretlint-rule-preset-recommend";

/** What a rule would fill into its message. */
type Values = Record<string, unknown>;

interface Finding {
  range: [number, number];
  message: Values;
}

export interface VendorToken {
  value: string;
  start: number;
  /** The rule knew it by the name before it, and may have taken anything for its value. */
  isByName: boolean;
}

/** The part of secretlint's interface for rules that these use. Its runner is asynchronous, and brings much more. */
interface Rule {
  meta: { id: string };
  create(
    context: { createTranslator(): (id: string, values?: Values) => Values; report(finding: Finding): void },
    options: object,
  ): { file?(source: { content: string; filePath: string; ext: string }): unknown };
}

/** URLs and private keys have rules of ours, which pass over placeholders. The others here need the runner or the disk. */
const NOT_USED = /filter-comments|gcp|basicauth|database-connection|privatekey/;

/** What secretlint's recommended rules take for a vendor's token. */
export function vendorTokens(content: string, filePath: string): VendorToken[] {
  const tokens: VendorToken[] = [];
  const context = {
    createTranslator:
      () =>
      (_: string, values: Values = {}) =>
        values,
    report: (finding: Finding) => void tokens.push(locate(content, finding)),
  };
  for (const rule of rules as unknown as Rule[]) {
    if (!NOT_USED.test(rule.meta.id)) rule.create(context, {}).file?.({ content, filePath, ext: "" });
  }
  return tokens;
}

/** A rule that goes by a variable's name reports a range of the value's length that starts at the name. Its message has the value. */
function locate(content: string, { range: [from, to], message }: Finding): VendorToken {
  const named = Object.values(message).find((value) => typeof value === "string" && value.length === to - from);
  const start = typeof named === "string" ? content.indexOf(named, from) : from;
  if (start <= from) return { value: content.slice(from, to), start: from, isByName: false };
  // The rule for `.npmrc` takes the rest of the line.
  const [, quote = "", value = ""] = /^([ \t"']*)([^\s"']*)/.exec(String(named)) ?? [];
  return { value, start: start + quote.length, isByName: true };
}
