import { GptserveError, untilAborted } from "../../base/index.js";
import { displayName, type Tool } from "../../loader/index.js";
import { type Provider, providerToolOf } from "../../model/index.js";
import type { Call } from "../call.js";

/** By the tool that names the provider, so that a reloaded file gets a reloaded provider. */
const loaded = new WeakMap<Tool, Tool>();
/** A provider runs once for a call, not once for each of its turns. */
const addresses = new WeakMap<Call, string>();

/** The tool behind `MODEL from PROVIDER`. It runs only when its address is needed. */
export async function providerFor(call: Call, model: string): Promise<Provider | undefined> {
  const reference = providerToolOf(model);
  if (!reference) return undefined;
  const tool = loaded.get(call.tool) ?? (await untilAborted(call.services.loadTool(reference, call.tool), call.signal));
  if (!tool.settings.modelProvider && tool.kind !== "daemon") {
    throw new GptserveError("invalid", `"${reference}" is not a model provider`, {
      at: call.tool.at(),
      fix: 'Give that tool the line "Model Provider: true".',
    });
  }
  loaded.set(call.tool, tool);
  return {
    id: tool.id,
    async address(again) {
      const address = (!again && addresses.get(call)) || (await runProvider(call, tool));
      addresses.set(call, address);
      return address;
    },
  };
}

async function runProvider(call: Call, tool: Tool): Promise<string> {
  const url = (await call.subCall({ tool, input: "" })).text.trim();
  if (/^https?:\/\/\S+$/.test(url)) return url.replace(/(?:\/v1)?\/?$/, "/v1");
  throw new GptserveError("failed", `the model provider "${displayName(tool)}" did not return a URL`, {
    at: tool.at(),
    fix: "Make it a daemon, or let it print only the address of an OpenAI-compatible server.",
  });
}
