import { type Judge, likely } from "../judge.ts";

export const judgeCode: Judge = (_, marked) =>
  marked.filter(({ kind }) => /^workaround$/.test(kind)).map((finding) => likely(finding, finding.what));
