import { TOO_MANY_FAILURES } from "#core/digest/failures.ts";
import { shortHash } from "#core/platform/hash.ts";
import type { Caller } from "#core/project/caller.ts";
import { isFirstTime, readSessionRecord, updateSessionRecord } from "#core/session/records.ts";
import { commandKey, hiddenFailure, neverRan } from "#core/transcript/commands.ts";

const MAX_COMMANDS = 50;

/** Counts one run of a command. True the first time that it has failed three times running. */
export function isStuck(caller: Caller, command: string, output: string): boolean {
  const { project, session, agent = "" } = caller;
  if (!session || neverRan(output)) return false;
  const key = shortHash(`${agent} ${commandKey(command)}`);
  const { [key]: before = 0, ...others } = readSessionRecord(project, session).failures ?? {};
  const hasFailed = /^Exit code [1-9]/.test(output) || hiddenFailure(command, output) !== undefined;
  if (!hasFailed && before === 0) return false;

  const failures = Object.entries(hasFailed ? { ...others, [key]: before + 1 } : others);
  updateSessionRecord(project, session, { failures: Object.fromEntries(failures.slice(-MAX_COMMANDS)) });
  return hasFailed && before + 1 >= TOO_MANY_FAILURES && isFirstTime(caller, `stuck ${key}`);
}
