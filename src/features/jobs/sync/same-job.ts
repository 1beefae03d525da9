import type { JobHead } from "#core/work/job.ts";

/** Work that a handover put aside keeps its id, which is the same in every clone. */
const WORK_ID = /^w[0-9a-f]{8}$/;

/**
 * Two clones can give one id to different jobs, as by importing lists that both count from 1. A job is known by its
 * issue, or by when it was added. One that a person wrote may have only its subject.
 */
export function isSameJob(ours: JobHead, theirs: JobHead, haveBase: boolean): boolean {
  if (WORK_ID.test(ours.id)) return true;
  if (ours.issue && theirs.issue) return haveBase || isSameIssue(ours.issue, theirs.issue);
  // The id of a deleted job can be given again.
  if (haveBase)
    return !ours.created || !theirs.created || ours.created === theirs.created || ours.subject === theirs.subject;
  return ours.created || theirs.created ? ours.created === theirs.created : ours.subject === theirs.subject;
}

/** A forge may answer under several host names, and an address may be only `issues/N`. */
function isSameIssue(...addresses: [string, string]): boolean {
  const [one = "", other = ""] = addresses.map((address) =>
    `/${address.replace(/^\w+:\/\/[^/]*\//, "")}`.toLowerCase(),
  );
  return one.endsWith(other) || other.endsWith(one);
}
