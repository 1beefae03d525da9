import { withLock } from "#core/files/lock.ts";
import { statIfExists } from "#core/files/read.ts";
import { messageOf } from "#core/platform/errors.ts";
import { shortHash } from "#core/platform/hash.ts";
import { logError } from "#core/platform/log.ts";
import { userState } from "#core/state/store.ts";
import { REDACTED, redact } from "#core/text/redact.ts";
import { oneLine } from "#core/text/text.ts";
import { isDaemonRunning } from "../line/wake-daemon.ts";
import { applyNames, outlineOf } from "../topics/outline.ts";
import { progressFile } from "../topics/tracker.ts";
import { askModel } from "./ask-model.ts";
import { ROUTING, type Route, routeOf } from "./route.ts";
import { afterFailure, type Backoff, NO_BACKOFF, namingSettings } from "./schedule.ts";
import { readSessionFacts } from "./session-facts.ts";

/** What a call leaves for the daemon. */
interface NamingAnswer {
  /** When the model was asked, and how far the transcript had been read. */
  asked?: { at: number; offset: number };
  names?: [segment: number, name: string][];
  costUsd?: number;
  backoff?: Backoff;
  refusal?: string;
}

export const answerFile = (session: string) => userState<NamingAnswer>("statusline/answers", session);

const LOOK_FOR_DAEMON_EVERY = 200;

/**
 * Makes the call that the daemon ordered. The session's own statusline starts this process, so the
 * session's credentials reach it by inheritance alone, and no other session's ever do.
 */
export async function makeNamingCall(session: string, folder: string): Promise<void> {
  const leave = (answer: NamingAnswer) => answerFile(session).write(answer);
  const facts = await readSessionFacts(folder);
  const route = "refusal" in facts ? facts : routeOf(facts);
  if ("refusal" in route) return leave(route);

  const abort = new AbortController();
  setInterval(() => isDaemonRunning() || abort.abort(), LOOK_FOR_DAEMON_EVERY).unref();
  const record = userState<Backoff>("statusline/routes", fingerprint(route));
  await withLock(record.path, async () => {
    const backoff = record.read() ?? NO_BACKOFF;
    if (Date.now() < backoff.until) return leave({ backoff });
    const answer = await ask(session, route, backoff, abort.signal);
    if (!answer?.backoff || abort.signal.aborted) return;
    record.write(answer.backoff);
    leave(answer);
  });
}

async function ask(
  session: string,
  route: Route,
  backoff: Backoff,
  signal: AbortSignal,
): Promise<NamingAnswer | undefined> {
  // Until the daemon has taken the last answer, the stored segments lack its names.
  if (statIfExists(answerFile(session).path) || !isDaemonRunning()) return undefined;
  const settings = namingSettings();
  const state = progressFile(session).read();
  const outline = state && outlineOf(state.context.segments);
  if (!settings || !outline) return undefined;

  const answer: NamingAnswer = { asked: { at: Date.now(), offset: state.offset } };
  try {
    const { text, costUsd } = await askModel(outline.text, route, settings, signal);
    answer.costUsd = costUsd;
    applyNames(outline, text);
    answer.names = state.context.segments.flatMap(({ id, topic }) => (topic ? [[id, topic]] : []));
    return { ...answer, backoff: NO_BACKOFF };
  } catch (error) {
    if (signal.aborted) return undefined;
    const reason = oneLine(redact(withoutCredentials(messageOf(error), route)), 200);
    logError("naming topics", reason);
    return { ...answer, backoff: afterFailure(backoff, reason, Date.now()) };
  }
}

function routingOf({ env }: Route): [name: string, value: string | undefined][] {
  return Object.entries(env).filter(([name]) => ROUTING.test(name));
}

/** Sessions that call the same way share their failures. It is too short to give a credential away. */
function fingerprint(route: Route): string {
  return shortHash(routingOf(route).sort().join("\n"), 6);
}

/** A gateway may quote the key that it refuses, and its keys can have any shape. */
function withoutCredentials(message: string, route: Route): string {
  return routingOf(route)
    .flatMap(([name, value]) => (/KEY|TOKEN|SECRET|HEADERS/.test(name) && value?.match(/\S{6,}/g)) || [])
    .reduce((text, secret) => text.replaceAll(secret, REDACTED), message);
}
