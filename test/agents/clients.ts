// The real Codex, Gemini CLI and OpenCode: how each is set up, spoken to, and answered by its model.
import { join } from "node:path";

const MODULES = join(import.meta.dirname, "node_modules");
export const RESETS_AT = Math.floor(Date.now() / 1000) + 7200;
const LIMIT_BODY = {
  error: { type: "usage_limit_reached", message: "The usage limit has been reached", resets_at: RESETS_AT },
};

export const CLIENTS = {
  codex: {
    program: join(MODULES, ".bin/codex"),
    configure(box, url) {
      const rows = [
        'model = "gpt-5.5"\nmodel_provider = "scripted"\ncheck_for_update_on_startup = false',
        'approval_policy = "never"\nsandbox_mode = "danger-full-access"\nallow_login_shell = false',
        "tools.update_plan.enabled = true\nanalytics.enabled = false\nfeedback.enabled = false",
        'notice.model_migrations."gpt-5.5" = "gpt-6-sol"',
        `[projects.${JSON.stringify(box.project)}]\ntrust_level = "trusted"`,
        `[model_providers.scripted]\nname = "scripted"\nbase_url = "${url}/v1"\nwire_api = "responses"`,
        "request_max_retries = 0\nstream_max_retries = 0\n",
      ];
      box.write(join(box.home, ".codex/config.toml"), rows.join("\n"));
    },
    ask: (prompt) => ["exec", "--dangerously-bypass-hook-trust", prompt],
    onTerminal: ["--no-daemon", "--dangerously-bypass-hook-trust"],
    write: (path, text) => ({
      tool: "apply_patch",
      input: `*** Begin Patch\n*** Add File: ${path}\n+${text}\n*** End Patch\n`,
    }),
    shell: (cmd) => ({ tool: "exec_command", input: { cmd } }),
    plan: (step) => ({ tool: "update_plan", input: { plan: [{ step, status: "pending" }] } }),
    ours: (tool, input = {}) => ({ tool, namespace: "mcp__handover", input }),
    limit: {
      body: LIMIT_BODY,
      headers: { "x-codex-primary-used-percent": 100, "x-codex-primary-reset-at": RESETS_AT },
    },
    // It asks for a session's title as JSON.
    isTurn: (_, body) => !body.text?.format,
    reply({ tool: name, input, namespace, text }, id) {
      const call =
        typeof input === "string"
          ? { type: "custom_tool_call", input }
          : { type: "function_call", arguments: JSON.stringify(input) };
      const item = name
        ? { ...call, name, namespace, call_id: id }
        : { type: "message", role: "assistant", id, content: [{ type: "output_text", text }] };
      return [
        { type: "response.output_item.done", item },
        { type: "response.completed", response: { id } },
      ];
    },
  },

  gemini: {
    program: join(MODULES, ".bin/gemini"),
    configure(box, url) {
      const settings = {
        model: { name: "gemini-2.5-pro" },
        security: { auth: { selectedType: "gemini-api-key" } },
        privacy: { usageStatisticsEnabled: false },
        general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
      };
      box.write(join(box.home, ".gemini/settings.json"), JSON.stringify(settings));
      box.write(join(box.home, ".gemini/trustedFolders.json"), JSON.stringify({ [box.project]: "TRUST_FOLDER" }));
      Object.assign(box.env, { GEMINI_API_KEY: "dummy", GOOGLE_GEMINI_BASE_URL: url });
    },
    ask: (prompt) => ["--yolo", "--prompt", prompt],
    onTerminal: ["--yolo"],
    write: (file_path, content) => ({ tool: "write_file", input: { file_path, content } }),
    shell: (command) => ({ tool: "run_shell_command", input: { command } }),
    plan: (description) => ({ tool: "write_todos", input: { todos: [{ description, status: "pending" }] } }),
    ours: (tool, input = {}) => ({ tool: `mcp_handover_${tool}`, input }),
    limit: {
      body: {
        error: {
          code: 429,
          status: "RESOURCE_EXHAUSTED",
          message: "You exceeded your current quota.",
          details: [
            { "@type": "type.googleapis.com/google.rpc.QuotaFailure", violations: [{ quotaId: "RequestsPerDay" }] },
          ],
        },
      },
    },
    isTurn: (path) => path.includes("stream"),
    reply({ tool: name, input: args, text }, _, path) {
      const content = { role: "model", parts: [name ? { functionCall: { name, args } } : { text }] };
      const whole = { candidates: [{ content, finishReason: "STOP" }], totalTokens: 100 };
      return path.includes("stream") ? [whole] : whole;
    },
  },

  opencode: {
    program: join(MODULES, `opencode-${process.platform}-${process.arch}/bin/opencode`),
    configure(box, url) {
      const scripted = {
        npm: "@ai-sdk/openai-compatible",
        options: { baseURL: `${url}/v1`, apiKey: "dummy" },
        models: { model: {} },
      };
      const config = {
        $schema: "https://opencode.ai/config.json",
        model: "scripted/model",
        enabled_providers: ["scripted"],
        provider: { scripted },
        share: "disabled",
      };
      box.write(join(box.home, ".config/opencode/opencode.json"), JSON.stringify(config));
      for (const name of ["AUTOUPDATE", "MODELS_FETCH", "LSP_DOWNLOAD", "DEFAULT_PLUGINS"])
        box.env[`OPENCODE_DISABLE_${name}`] = "1";
      box.env.npm_config_offline = "true";
    },
    ask: (prompt) => ["run", prompt],
    onTerminal: [],
    write: (filePath, content) => ({ tool: "write", input: { filePath, content } }),
    shell: (command) => ({ tool: "bash", input: { command, description: "Run it" } }),
    plan: (content) => ({ tool: "todowrite", input: { todos: [{ content, status: "pending", priority: "high" }] } }),
    ours: (tool, input = {}) => ({ tool: `handover_${tool}`, input }),
    limit: { body: LIMIT_BODY, headers: { "retry-after-ms": 10 } },
    isTurn: (_, body) => Boolean(body.tools?.length),
    reply({ tool: name, input, text }, id) {
      const call = { index: 0, id, type: "function", function: { name, arguments: JSON.stringify(input) } };
      const delta = { role: "assistant", ...(name ? { tool_calls: [call] } : { content: text }) };
      return [{ id, choices: [{ index: 0, delta, finish_reason: name ? "tool_calls" : "stop" }] }];
    },
  },
};
