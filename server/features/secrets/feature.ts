import type { App, Parts } from "../../core/index.js";
import type { Settings } from "../settings.js";
import { forgetTools } from "./forget-tool.js";
import { secretPages } from "./pages.js";

export function setup({ links, settings, vault }: App<Settings>): Parts {
  return { tools: ({ tools }) => forgetTools(tools, vault), routes: secretPages(links, settings) };
}
