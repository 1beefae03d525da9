/** A file, or lines of it that count from 1. */
export interface Citation {
  file: string;
  line?: number;
  end?: number;
}

/** Reads `src/a.ts`, `src/a.ts:10`, `src/a.ts:10-14`, `src/a.ts:10:5` and `src/a.ts#L10-L14`. */
export function readCitation(text = ""): Citation {
  const [, file = text.trim(), line, end = line] =
    /^(.+?)(?::L?|#L)(\d{1,9})(?:[-–]L?(\d{1,9})|:\d+)?$/.exec(text.trim()) ?? [];
  return { file: file.replace(/^\.\//, ""), ...(line && { line: Number(line), end: Number(end) }) };
}

export function writeCitation({ file, line, end = line }: Citation): string {
  return line === undefined ? file : `${file}:${line}${end === line ? "" : `-${end}`}`;
}

/** The `file.ext:line` mentions in prose. */
export function mentionedLines(text: string): string[] {
  return [
    ...new Set(text.match(/(?<![\p{L}\p{N}_./@:-])[\p{L}\p{N}_./@-]{1,200}\.[A-Za-z]\w{0,9}:\d{1,9}(?:-\d{1,9})?/gu)),
  ];
}
