// `HANDOVER_OFF=1` keeps a session out. Its transcript stays, so later sessions need a mark to pass it over.

import { pathKey } from "#core/platform/hash.ts";
import { userState } from "#core/state/store.ts";

export function isOff(): boolean {
  return /^(?:1|true)$/i.test(process.env.HANDOVER_OFF ?? "");
}

/** It is empty, and its name doesn't give the session's id away. */
const markOf = (session: string) => userState("off", pathKey(session));

export function wasOff(session: string): boolean {
  return markOf(session).read() !== undefined;
}

export function noteOff(session: string): void {
  if (!wasOff(session)) markOf(session).write({});
}
