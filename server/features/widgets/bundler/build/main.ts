// The build process: it answers each widget that the server sends with a page or a problem.
import { realpathSync } from "node:fs";
import { hashOf } from "../../../../base/index.js";
import type { BuildOutcome, WidgetMetadata, WidgetSource } from "../types.js";
import { explain } from "./explain.js";
import { buildHtmlPage } from "./html.js";
import { Inputs } from "./inputs.js";
import { readMetadata, withSdkFonts } from "./metadata.js";
import { buildPage } from "./page.js";
import { isHtml } from "./sources.js";
import { splitWidget } from "./split.js";

function built(html: string, declared: WidgetMetadata, inputs: Inputs): BuildOutcome {
  const metadata = withSdkFonts(declared, html);
  const hash = hashOf(html + JSON.stringify(metadata), 12);
  return { build: { html, metadata, hash, bytes: Buffer.byteLength(html), inputs: inputs.fingerprints } };
}

async function buildWidget(source: WidgetSource): Promise<BuildOutcome> {
  try {
    const inputs = new Inputs();
    // Vite names modules by their real path, but the link is an input too: it may be pointed elsewhere.
    const file = realpathSync(source.file);
    inputs.add(source.file);
    if (isHtml(file)) {
      const html = await buildHtmlPage({ file, code: inputs.readText(file), inputs });
      return built(html, {}, inputs);
    }
    const code = splitWidget(inputs.readText(file), file);
    const metadata = code.metadata ? await readMetadata({ file, code: code.metadata, inputs }) : {};
    const html = await buildPage(source, { file, code: code.page, inputs });
    return built(html, metadata, inputs);
  } catch (error) {
    return { problem: explain(error, source.file) };
  }
}

process.on("message", async (source: WidgetSource) => process.send?.(await buildWidget(source)));
process.on("disconnect", () => process.exit());
