import { bundlePath } from "#core/platform/plugin.ts";
import { wordsOf } from "#core/shell/word.ts";
import { userState } from "#core/state/store.ts";
import { asString, parseObject } from "#core/text/json.ts";
import { present } from "#core/text/text.ts";
import { type LineChoice, previousLineFile, readLineChoice, readModRecord } from "#features/context/line/files.ts";
import { clientSettingsPath, rawValue, readClientSettings, withoutKey, withValue } from "./client-settings.ts";
import { nodeCommand } from "./pinned-node.ts";
import type { SettingsWriter } from "./settings-writer.ts";

export const PLACEMENTS = ["beneath", "replace", "off"] as const;

export interface StatuslineOptions {
  /** By default ours is set only where there is none, and stays as it is where it was set before. */
  statusline?: (typeof PLACEMENTS)[number];
  ascii?: boolean;
}

export type StatuslineOutcome = "set" | "mod" | "beneath" | "other kept" | "off" | "read-only";

const KEY = "statusLine";
/** Without it the client never redraws an idle session, and new names would wait for a keystroke. */
const REFRESH_SECONDS = 5;

/** The script in a command that `setStatusline` wrote, now or in an earlier version. A tool that wraps ours is not ours. */
export function ourScript(command: string): string | undefined {
  const words = wordsOf(command.replace(/(?: --\w+)*$/, ""));
  const [first = "", second = ""] = words;
  const isNode =
    words.length === 2 ? /(?:^|\/)node(?:\.exe)?$/i.test(first) : words.length === 3 && second.endsWith("/node.sh");
  return isNode && words.at(-1)?.endsWith("/dist/statusline.cjs") ? words.at(-1) : undefined;
}

export interface CurrentStatusline {
  raw?: string;
  command?: string;
  /** The file that it runs, if it is ours. */
  script?: string;
  isOurs: boolean;
}

export function currentStatusline(text = readClientSettings()): CurrentStatusline {
  const raw = text?.trim() ? rawValue(text, KEY) : undefined;
  const command = asString(parseObject(raw ?? "")?.command);
  const script = ourScript(command ?? "");
  return { raw, command, script, isOurs: script !== undefined };
}

/** Has the line drawn as the user wants it: by the mod where that is known to run, and else by our command. */
export function arrangeLine(writer: SettingsWriter, root: string, options: StatuslineOptions): StatuslineOutcome {
  const isForMod = options.statusline !== "off" && !currentStatusline().command && readModRecord().running;
  const outcome = isForMod ? "mod" : setStatusline(writer, root, options);
  const by = outcome === "off" ? "off" : outcome === "set" || outcome === "beneath" ? "command" : "mod";
  chooseLine({ by, ascii: options.ascii });
  return outcome;
}

export function chooseLine({ by, ascii = readLineChoice().ascii }: LineChoice): void {
  userState<LineChoice>("statusline/choice").write({ by, ascii });
}

/** For an update. Our line is absent and was not left to the mod, so the user turned it off or took it out. */
export function isLineUnwanted(): boolean {
  return !currentStatusline().isOurs && readLineChoice().by !== "mod";
}

/** Points the client's `statusLine` at the copy in `root`, and changes no other byte of its settings. */
function setStatusline(
  writer: SettingsWriter,
  root: string,
  { statusline, ascii }: StatuslineOptions,
): StatuslineOutcome {
  if (statusline === "off") {
    unsetStatusline(writer);
    return "off";
  }
  const text = readClientSettings();
  const { raw, command, isOurs } = currentStatusline(text);
  if (command && !isOurs && !statusline) return "other kept";
  if (!isOurs) previousLineFile().write({ raw, command, created: text === undefined });

  const had = (flag: string) => isOurs && command?.includes(` ${flag}`);
  const hasOther = previousLineFile().read()?.command;
  const beneath = hasOther && (statusline ? statusline === "beneath" : had("--beneath"));
  const words = present(
    nodeCommand(root, bundlePath("statusline", root)),
    beneath && "--beneath",
    (ascii ?? had("--ascii")) && "--ascii",
  );
  const kept = isOurs || beneath ? parseObject(raw ?? "") : {};
  const value = { type: "command", command: "", refreshInterval: REFRESH_SECONDS, ...kept };
  const json = JSON.stringify({ ...value, command: words.join(" ") });

  const next = text?.trim() ? withValue(text, KEY, json) : `{\n  "${KEY}": ${json}\n}\n`;
  if (next !== text && !writer.write(clientSettingsPath(), KEY, next)) return "read-only";
  return beneath ? "beneath" : "set";
}

/** Puts back what was there. A statusline that the user has set since is left alone. */
export function unsetStatusline(writer: SettingsWriter): boolean {
  const text = readClientSettings();
  if (!text || !currentStatusline(text).isOurs) return false;
  const previous = previousLineFile().read();
  const next = previous?.raw ? withValue(text, KEY, previous.raw) : withoutKey(text, KEY);
  const isEmptied = previous?.created && /^\{\s*\}\s*$/.test(next);
  if (!writer.write(clientSettingsPath(), KEY, isEmptied ? undefined : next)) return false;
  previousLineFile().remove();
  return true;
}
