import type { Hooks } from "#core/entries/hook.ts";
import { usersOwn } from "#core/entries/users-own.ts";

export const SETUP_HOOKS: Hooks = {
  PreToolUse: [usersOwn({ "uninstall --purge": "delete all that Handover has stored, in every project" })],
};
