import { type Judge, likely } from "../judge.ts";

export const judgeTests: Judge = (_, marked) =>
  marked
    .filter(({ kind }) => /^(?:test-(?:skipped|focused|expected-to-fail|deleted)|assertion-removed)$/.test(kind))
    .map((finding) => likely(finding, finding.what));
