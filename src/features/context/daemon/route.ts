import { posix, win32 } from "node:path";
import { asObject, asString, type JsonObject } from "#core/text/json.ts";
import { variablesOf } from "../line/settings-layers.ts";

/** All that bears on where a session's calls go, and who pays for them. */
export interface SessionFacts {
  platform: NodeJS.Platform;
  home: string;
  folder: string;
  /** What the client gave the statusline. */
  env: NodeJS.ProcessEnv;
  /** What the client itself began with, where the system tells. */
  startEnv?: NodeJS.ProcessEnv;
  /** The user's settings, unless the session was started without them. */
  user?: JsonObject;
  /** The project's settings and those of `--settings`. A call never loads them, since they can name programs. */
  others: JsonObject[];
  /** The client's `.claude.json`. */
  config: JsonObject;
  hasLogin: boolean;
}

export interface Route {
  env: NodeJS.ProcessEnv;
  settingSources: "user" | "";
}

/** Why a call could not be sure to go the session's way. */
export interface Refusal {
  refusal: string;
}

/** Variables that choose an endpoint or an account. */
export const ROUTING =
  /^(?:(?:ANTHROPIC|AWS|AZURE|GOOGLE|GCLOUD|CLOUDSDK|CLOUD_ML|VERTEX)_\w+|CLAUDE_CODE_(?:USE_|SKIP_\w+_AUTH|OAUTH_|CLIENT_|CERT_|EXTRA_BODY)\w*|(?:HTTPS?|ALL|NO)_PROXY|NODE_EXTRA_CA_CERTS)$/i;
/** Those among them that point at a file of settings, which can name a program. */
const INDIRECT = /_(?:FILE|DIR|CONFIG|CREDENTIALS|EXECUTABLES|PYTHON)$/;
/** Those that the client may keep from the programs that it starts. */
const WITHHELD =
  /^(?:ANTHROPIC_(?:\w*API_KEY|AUTH_TOKEN|CUSTOM_HEADERS|\w*BASE_URL|UNIX_SOCKET)|CLAUDE_CODE_(?:OAUTH_TOKEN|(?:OAUTH_TOKEN|API_KEY)_FILE_DESCRIPTOR))$/;
const CLOUD = /^CLAUDE_CODE_USE_(?:BEDROCK|VERTEX|FOUNDRY|MANTLE|ANTHROPIC_\w+)$/;
/** A project's wish for less traffic is kept. */
const QUIETING = /^(?:CLAUDE_CODE_)?DISABLE_\w+$/;
/** The call is no part of the conversation. */
const OF_A_SESSION =
  /^(?:CLAUDECODE|CLAUDE_(?:PID|EFFORT|PROJECT_DIR|CODE_(?:SESSION_\w+|CHILD_SESSION|MESSAGING_\w+|ENTRYPOINT|SSE_PORT)))$/;
/** Settings that fetch credentials by running a program. */
const HELPERS = ["apiKeyHelper", "awsAuthRefresh", "awsCredentialExport", "gcpAuthRefresh", "proxyAuthHelper"];

/** How to start `claude` so that it calls where the session calls, on the session's credentials. */
export function routeOf(session: SessionFacts): Route | Refusal {
  const refusal = whatIsUnknown(session);
  if (refusal) return { refusal };
  const { user, config } = session;
  const env = withoutProjectPrograms(session);
  if (!env.PATH) return { refusal: "the project sets PATH, so it would choose which claude runs" };

  // `claude --print` bills any key that it finds, whatever the user answered when the client asked about it.
  const userEnv = asObject(user?.env);
  const key = (env.ANTHROPIC_API_KEY ?? asString(userEnv.ANTHROPIC_API_KEY))?.trim().slice(-20);
  const isListed = (list: unknown) => Array.isArray(list) && list.includes(key);
  const { approved, rejected } = asObject(config.customApiKeyResponses);
  if (key && isListed(rejected)) env.ANTHROPIC_API_KEY = "";
  else if (key && !isListed(approved) && session.hasLogin)
    return { refusal: "there is both a login and an ANTHROPIC_API_KEY that you have not approved" };

  // The client lays the variables of its settings over its environment, which would undo the project's.
  const overrides = (values: JsonObject) =>
    Object.keys(values).some((name) => ROUTING.test(name) && name in env && env[name] !== String(values[name]));
  const needsUser = HELPERS.some((name) => user?.[name]);
  if (overrides(asObject(config.env)) || (needsUser && overrides(userEnv)))
    return { refusal: "your own settings would send the call another way than the session's" };
  if (user && !overrides(userEnv)) return { env, settingSources: "user" };
  const inherited = Object.fromEntries(Object.entries(userEnv).map(([name, value]) => [name, String(value)]));
  return { env: { ...inherited, ...env }, settingSources: "" };
}

function whatIsUnknown({ env, startEnv = {}, others }: SessionFacts): string | undefined {
  const helper = HELPERS.find((name) => others.some((layer) => layer[name]));
  if (helper) return `the session's credentials come from an ${helper} that is not in your own settings`;

  const given = new Set(Object.keys(env).map((name) => name.toUpperCase()));
  const set = [...variablesOf(others)].filter((name) => ROUTING.test(name));
  const isCloud = Object.keys(env).some((name) => CLOUD.test(name) && env[name]);
  const indirect = set.find((name) => INDIRECT.test(name) && (isCloud || name.startsWith("ANTHROPIC_")));
  if (indirect) return `the project sets ${indirect}, which can name a program`;

  const began = Object.keys(startEnv).filter(
    (name) => startEnv[name] && (WITHHELD.test(name) || (isCloud && ROUTING.test(name))),
  );
  const withheld = [...set, ...began].find((name) => !given.has(name.toUpperCase()));
  return withheld && `the client keeps ${withheld} from its statusline`;
}

/** A project may choose the endpoint, as it does for the session. Its PATH, NODE_OPTIONS and the like are undone. */
function withoutProjectPrograms({ platform, env, startEnv, others, folder, home }: SessionFacts): NodeJS.ProcessEnv {
  const path = platform === "win32" ? win32 : posix;
  const set = variablesOf(others);
  const kept: NodeJS.ProcessEnv = {};
  for (const [name, given] of Object.entries(env)) {
    const upper = name.toUpperCase();
    const isAllowed = !set.has(upper) || (ROUTING.test(upper) && !INDIRECT.test(upper)) || QUIETING.test(upper);
    const value = isAllowed ? given : startEnv?.[name];
    if (value !== undefined && !OF_A_SESSION.test(upper)) kept[platform === "win32" ? upper : name] = value;
  }
  const isInProject = (entry: string) => {
    const inner = path.relative(folder, entry);
    return inner.split(path.sep)[0] !== ".." && !path.isAbsolute(inner);
  };
  const isSafe = (entry: string) => path.isAbsolute(entry) && (!isInProject(entry) || isInProject(home));
  return { ...kept, PATH: kept.PATH?.split(path.delimiter).filter(isSafe).join(path.delimiter) };
}
