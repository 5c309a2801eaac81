import { type Fields, fieldsOf, type ToolResult, toToolResult } from "./result.js";
import type { Bridge, Publish, Theme } from "./types.js";

interface Globals {
  readonly theme?: Theme;
  readonly toolInput?: Fields | null;
  readonly toolOutput?: Fields | null;
  readonly toolResponseMetadata?: Fields | null;
}

/** The part of ChatGPT's `window.openai` that the kit uses. */
export interface OpenAiApi extends Globals {
  callTool(name: string, input: unknown): Promise<unknown>;
  notifyIntrinsicHeight?(pixels: number): void;
}

export function openAiBridge(api: OpenAiApi, publish: Publish): Bridge {
  let known: Globals = {};
  function receive(changed: Globals): void {
    const { theme, toolInput, toolOutput, toolResponseMetadata } = { ...known, ...changed };
    known = { theme, toolInput, toolOutput, toolResponseMetadata };
    publish({ theme, input: toolInput ?? undefined, result: resultOf(known) });
  }
  window.addEventListener("openai:set_globals", (event) => {
    receive((event as CustomEvent<{ globals?: Globals } | null>).detail?.globals ?? {});
  });
  const { theme, toolInput, toolOutput, toolResponseMetadata } = api;
  receive({ theme, toolInput, toolOutput, toolResponseMetadata });
  return {
    callTool: async (name, input) => api.callTool(name, input),
    setHeight: (pixels) => api.notifyIntrinsicHeight?.(pixels),
  };
}

// A failure or plain text leaves toolOutput null, and shows only in the whole result that the metadata holds.
function resultOf({ toolOutput, toolResponseMetadata: metadata }: Globals): ToolResult | undefined {
  const whole = fieldsOf(metadata?.mcp_tool_result) ?? fieldsOf(metadata?.call_tool_result);
  if (!whole && !toolOutput) return undefined;
  const structuredContent = toolOutput ?? whole?.structuredContent;
  return toToolResult({ ...whole, structuredContent, _meta: whole?._meta ?? metadata });
}
