// A call's outcome can come in its output, in an event, in the output of a later call that waited for it, or in all three.

import { asNumber, asObject, asString, type JsonObject, parseObject } from "#core/text/json.ts";
import { lines, present } from "#core/text/text.ts";
import { KB } from "#core/text/units.ts";
import { onlyLooks, reportLine } from "../commands.ts";
import {
  commandOf,
  commandsInScript,
  editsOfChange,
  folderOf,
  planInScript,
  readOutput,
  readScriptOutput,
} from "./codex-text.ts";
import { answered, exited, partsText, REFUSED, type Teller } from "./dialect.ts";
import { editsInPatch, PATCH_START, tellEdits } from "./patch-text.ts";

const SHELLS = /^(?:shell|shell_command|exec_command|local_shell|container\.exec)$/;
const MAX_OUTPUT = 64 * KB;
const MAX_REMEMBERED = 500;

interface Open {
  end(code: number | undefined, output: string): void;
  /** What a process that is still running has printed. */
  output: string;
}

export class CodexTools {
  readonly #teller: Teller;
  /** By the call's id, and by that of its process while it runs. */
  readonly #open = new Map<string, Open>();
  /** The calls, and the subagents' reports, that have been told. */
  readonly #told = new Set<string>();
  /** Commands inside a script have events of their own, in the later releases. */
  #hasScriptEvents = false;

  hasPatchEvents = false;

  constructor(teller: Teller) {
    this.#teller = teller;
  }

  /** False if it is neither a call nor an output. */
  item(item: JsonObject): boolean {
    const [type, id] = [asString(item.type) ?? "", asString(item.call_id) ?? ""];
    if (/^(?:function|custom_tool|local_shell)_call$/.test(type)) {
      const input = asString(item.input);
      const args = input ? { input } : (parseObject(asString(item.arguments) ?? "") ?? asObject(item.action));
      const open = this.#begin(asString(item.name) ?? "local_shell", args, asString(item.namespace));
      if (open) this.#open.set(id, open);
      if (this.#open.size > MAX_REMEMBERED) this.#open.delete(this.#open.keys().next().value ?? "");
    } else if (type.endsWith("_call_output")) {
      this.#output(id, partsText(item.output, "\n") || (asString(asObject(item.output).content) ?? ""));
    } else return false;
    return true;
  }

  event(event: JsonObject): void {
    const id = asString(event.call_id ?? event.id) ?? "";
    if (event.type === "patch_apply_end" || event.type === "FileChange") {
      const isError = !(event.success ?? event.status === "completed");
      const edits = Object.entries(asObject(event.changes)).flatMap(([path, change]) =>
        editsOfChange(path, asObject(change)),
      );
      if (edits.length === 0 || !this.#isNew(id)) return;
      this.#open.delete(id);
      this.hasPatchEvents = true;
      tellEdits(this.#teller, edits, { text: asString(event.stderr) ?? "", isError });
    } else if (event.type === "exec_command_end" || event.type === "CommandExecution") {
      const open = this.#open.get(id);
      if (!this.#isNew(id)) return;
      this.#hasScriptEvents ||= !open;
      this.#open.delete(id);
      const command = commandOf(event.command);
      const ran = open ?? (command.includes(PATCH_START) ? undefined : this.#command(command, folderOf(event.cwd)));
      ran?.end(
        asNumber(event.exit_code),
        asString(event.aggregated_output) ?? lines(asString(event.stdout), asString(event.stderr)),
      );
    }
  }

  /** What ends after its turn has no bearing on how the session stands. */
  endTurn(): void {
    for (const id of this.#open.keys()) this.#isNew(id);
    this.#open.clear();
  }

  /** A subagent's, which comes as a notice and again to whoever waits for it. */
  report(status: unknown): void {
    const report = asString(asObject(status).completed);
    if (report && this.#isNew(`${report.length} ${report.slice(0, 80)}`))
      this.#teller.tell({ kind: "finished", id: "", summary: "", report });
  }

  #isNew(id: string): boolean {
    if (this.#told.has(id)) return false;
    if (this.#told.add(id).size > MAX_REMEMBERED) this.#told.delete(this.#told.values().next().value ?? "");
    return true;
  }

  #begin(name: string, args: JsonObject, namespace?: string): Open | undefined {
    const teller = this.#teller;
    const text = asString(args.input) ?? commandOf(args.command ?? args.cmd);
    const waitedFor = args.session_id ?? args.cell_id;
    if (name === "write_stdin" || name === "wait")
      return this.#open.get(`running ${asString(waitedFor) ?? asNumber(waitedFor)}`);
    if (name === "update_plan") return void teller.todos(args.plan, "step")({ text: "" });
    if (name === "exec") return this.#script(text);
    if (name === "apply_patch" || (SHELLS.test(name) && /\bapply_?patch\b/.test(text) && text.includes(PATCH_START)))
      return opened((_, output) => {
        const outcome = { text: output, isError: !output.includes("Success. Updated") };
        tellEdits(teller, editsInPatch(text), outcome, args.workdir);
      });
    if (SHELLS.test(name)) return this.#command(text, args.workdir ?? args.working_directory);
    if (name === "wait_agent")
      return opened((_, output) => {
        for (const status of Object.values(asObject(parseObject(output)?.status))) this.report(status);
      });
    if (name === "request_user_input") return this.#question(args);
    const end = teller.call(present(namespace, name).join("__"), args);
    return opened((_, output) => end({ text: output }));
  }

  #question(args: JsonObject): Open {
    const end = this.#teller.call("AskUserQuestion", args);
    return opened((_, output) => {
      const given = asObject(parseObject(output)?.answers);
      end(answered(args.questions, ({ id }) => asObject(given[asString(id) ?? ""]).answers));
    });
  }

  #command(command: string, folder: unknown): Open {
    const end = this.#teller.call("Bash", { command }, folder);
    return opened((code, output) =>
      end(code === undefined && /^(?:aborted|.{0,80}rejected) by user/i.test(output) ? REFUSED : exited(code, output)),
    );
  }

  /** In code mode the model writes JavaScript that calls the tools. A plan is to be had only from that text. */
  #script(script: string): Open {
    const [plan, command] = [planInScript(script), commandsInScript(script)];
    if (plan.length > 0) this.#teller.todos(plan, "step")({ text: "" });
    return opened((_, printed) => {
      if (!command || this.#hasScriptEvents) return;
      const { code, output } = readScriptOutput(printed);
      // The script need not print the exit code.
      this.#command(command, undefined).end(code ?? (!onlyLooks(command) && reportLine(output) ? 1 : 0), output);
    });
  }

  #output(id: string, text: string): void {
    const open = this.#open.get(id);
    if (!open) return;
    const { code, running, output } = readOutput(text);
    open.output = (open.output + output).slice(-MAX_OUTPUT);
    if (running) return void this.#open.set(`running ${running}`, open);
    for (const [key, other] of this.#open) if (other === open && this.#open.delete(key)) this.#isNew(key);
    open.end(code, open.output);
  }
}

/** It ends once, whoever tells of it. */
function opened(end: Open["end"]): Open {
  let isOver = false;
  return {
    output: "",
    end(code, output) {
      if (!isOver) end(code, output);
      isOver = true;
    },
  };
}
