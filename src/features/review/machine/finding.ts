import type { Claim } from "./submission.ts";

export const CATEGORIES = ["security", "correctness", "reliability", "maintainability", "performance"] as const;
/** Worst first. */
export const SEVERITIES = ["critical", "high", "medium", "low"] as const;

export type Category = (typeof CATEGORIES)[number];

export interface Finding extends Claim {
  id: string;
  /** `challenged`: the critic called it invalid, and the verifier may answer once. */
  status: "raised" | "challenged" | "confirmed" | "dismissed" | "merged" | "split" | "resolved";
  /** The tree that it was found in. */
  tree: string;
  upheld?: boolean;
  remarks: string[];
}

export function isOpen({ status }: Finding): boolean {
  return status === "raised" || status === "challenged" || status === "confirmed";
}

export function bySeverity(a: Pick<Claim, "severity">, b: Pick<Claim, "severity">): number {
  return SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity);
}

export function isSerious({ severity }: Claim): boolean {
  return severity === "critical" || severity === "high";
}
