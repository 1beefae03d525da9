import type { Project } from "#core/project/project.ts";

/** A `warn` is worth knowing, and a `fail` stops something from working. */
export interface Finding {
  state: "ok" | "warn" | "fail";
  detail: string;
  remedy?: string;
}

export interface Check {
  run(project: Project): Finding | Promise<Finding>;
  /** For when `run` throws. */
  remedy: string;
}

export const ok = (detail: string): Finding => ({ state: "ok", detail });
export const warn = (detail: string, remedy: string): Finding => ({ state: "warn", detail, remedy });
export const fail = (detail: string, remedy: string): Finding => ({ state: "fail", detail, remedy });
