import { type Judge, likely } from "../judge.ts";

export const judgeSettings: Judge = (_, marked) =>
  marked
    .filter(({ kind }) => /^(?:cannot-fail|test-excluded)$/.test(kind))
    .map((finding) => likely(finding, finding.what));
