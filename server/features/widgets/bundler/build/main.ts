// The build process: it answers each widget that the server sends with a page or a problem.
import { realpathSync } from "node:fs";
import type { BuildOutcome, WidgetSource } from "../types.js";
import { explain } from "./explain.js";
import { buildHtmlPage } from "./html.js";
import { Inputs } from "./inputs.js";
import { readMetadata, withSdkFonts } from "./metadata.js";
import { buildPage } from "./page.js";
import { isHtml } from "./sources.js";
import { splitWidget } from "./split.js";

async function buildWidget(source: WidgetSource): Promise<BuildOutcome> {
  try {
    const inputs = new Inputs();
    // Vite names modules by their real path, but the link is an input too: it may be pointed elsewhere.
    const file = realpathSync(source.file);
    inputs.add(source.file);
    if (isHtml(file)) {
      const html = await buildHtmlPage({ file, code: inputs.readText(file), inputs });
      return { build: { html, metadata: withSdkFonts({}, html), inputs: inputs.fingerprints } };
    }
    const code = splitWidget(inputs.readText(file), file);
    const metadata = code.metadata ? await readMetadata({ file, code: code.metadata, inputs }) : {};
    const html = await buildPage(source, { file, code: code.page, inputs });
    return { build: { html, metadata: withSdkFonts(metadata, html), inputs: inputs.fingerprints } };
  } catch (error) {
    return { problem: explain(error, source.file) };
  }
}

process.on("message", async (source: WidgetSource) => process.send?.(await buildWidget(source)));
process.on("disconnect", () => process.exit());
