import { type Document, splitLines } from "#core/document/tree.ts";
import { REDACTED, redact } from "#core/text/redact.ts";

/** Redacts what a person pasted in, and returns the lines on which it began. */
export function redactDocument(document: Document): number[] {
  const found: number[] = [];
  let line = 1;
  // Block by block, so that a key with no end line cannot swallow the entries below it.
  const clean = (raw: string) => {
    // A formatter may have put backslashes into a token.
    const bare = raw.replace(/\\(?=[_*[])/g, "").trimEnd();
    const redacted = redact(bare);
    const text = redacted === bare ? raw : redacted + raw.slice(raw.trimEnd().length);
    const lines = splitLines(text);
    if (text !== raw)
      found.push(
        line +
          Math.max(
            0,
            lines.findIndex((row) => row.includes(REDACTED)),
          ),
      );
    line += lines.length;
    return text;
  };
  for (const section of document.sections) {
    section.heading = clean(section.heading);
    for (const block of section.blocks) block.raw = clean(block.raw);
  }
  return found;
}
