import { rules } from "@secretlint/secretlint-rule-preset-recommend";

/** The part of secretlint's interface for rules that these use. Its runner is asynchronous, and brings much more. */
interface Rule {
  meta: { id: string };
  create(
    context: { createTranslator(): () => unknown; report(finding: { range: [number, number] }): void },
    options: object,
  ): { file?(source: { content: string; filePath: string; ext: string }): unknown };
}

/** URLs and private keys have rules of ours, which pass over placeholders. The others here need the runner or the disk. */
const NOT_USED = /filter-comments|gcp|basicauth|database-connection|privatekey/;

/** Where secretlint's recommended rules see a vendor's token. */
export function vendorRanges(content: string, filePath: string): [number, number][] {
  const ranges: [number, number][] = [];
  const context = {
    createTranslator: () => () => "",
    report: ({ range }: { range: [number, number] }) => void ranges.push(range),
  };
  for (const rule of rules as unknown as Rule[]) {
    if (!NOT_USED.test(rule.meta.id)) rule.create(context, {}).file?.({ content, filePath, ext: "" });
  }
  return ranges;
}
