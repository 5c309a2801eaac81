import { GptserveError, shorten } from "../../base/index.js";
import { handlerTool, linksFor, type Tool } from "../../loader/index.js";
import type { Vault } from "../../runtime/index.js";

/** The tool that forgets credentials, if any of `tools` has one that gets stored. */
export function forgetTools(tools: readonly Tool[], vault: Vault): Tool[] {
  const stores = (tool: Tool): boolean =>
    linksFor(tool, "credential").some(
      ({ reference }) => reference.alias !== undefined || reference.target.startsWith("github.com/"),
    );
  return tools.some(stores) ? [forgetTool(vault)] : [];
}

function forgetTool(vault: Vault): Tool {
  return handlerTool({
    name: "gptserve_credential_forget",
    description:
      "Forgets one of the user's stored credentials, so that the next call asks for it again. Use it when a key is wrong.",
    properties: { name: { type: "string", description: "The credential's name. Leave it out to get the names." } },
    options: { title: "Forget a credential", readOnly: false, destructive: true, openWorld: false },
    async handle({ name }, { caller }) {
      const own = (await vault.list(caller.id)).filter(({ shared }) => !shared);
      const names = `The user's own credentials: ${own.map((one) => `"${one.name}"`).join(", ") || "none"}.`;
      if (!name) return { text: names };
      const found = own.find((one) => one.name === name);
      if (!found)
        throw new GptserveError("not_found", `the user has no "${shorten(String(name), 200)}"`, { fix: names });
      await vault.delete(caller.id, found.name, found.context);
      return { text: `Forgot "${found.name}".` };
    },
  });
}
