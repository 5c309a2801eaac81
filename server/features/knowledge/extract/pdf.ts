import { getDocumentProxy } from "unpdf";
import { GptserveError, shorten } from "../../../base/index.js";
import { oneLine } from "./outline.js";
import { pageText, type TextItem } from "./pdf-lines.js";
import { damaged, encrypted } from "./problems.js";
import type { Extracted, Section } from "./types.js";

type Document = Awaited<ReturnType<typeof getDocumentProxy>>;

export async function readPdf(bytes: Buffer, file: string): Promise<Extracted> {
  // The copy is needed: PDF.js takes the memory away from its caller.
  const options = { verbosity: 0, isEvalSupported: false, useSystemFonts: false };
  const pdf = await getDocumentProxy(new Uint8Array(bytes), options).catch((error: Error) => {
    throw error.name === "PasswordException" ? encrypted(file) : damaged(file, error);
  });
  try {
    return { mediaType: "application/pdf", title: await titleOf(pdf), ...(await readPages(pdf, file)) };
  } finally {
    await pdf.destroy();
  }
}

async function titleOf(pdf: Document): Promise<string | undefined> {
  const info: { Title?: unknown } | undefined = (await pdf.getMetadata().catch(() => undefined))?.info;
  const title = typeof info?.Title === "string" ? oneLine(info.Title) : "";
  const isPlaceholder = /^(untitled|Microsoft Word - .*|PowerPoint Presentation|)$/i.test(title);
  return isPlaceholder ? undefined : title;
}

async function readPages(pdf: Document, file: string): Promise<Pick<Extracted, "sections" | "warnings">> {
  const sections: Section[] = [];
  const blank: number[] = [];
  const broken: number[] = [];
  for (let number = 1; number <= pdf.numPages; number++) {
    try {
      const page = await pdf.getPage(number);
      const text = pageText((await page.getTextContent()).items as TextItem[]);
      page.cleanup();
      if (text) sections.push({ text, page: number });
      else blank.push(number);
    } catch {
      broken.push(number);
    }
  }
  if (!sections.length && broken.length) throw damaged(file, "no page with text can be read");
  if (!sections.length) {
    throw new GptserveError("invalid", "the PDF is scanned or blank: no page has text", {
      at: { file },
      fix: "Run it through text recognition (OCR) first.",
    });
  }
  return { sections, warnings: [...warn("no text (scanned or blank)", blank), ...warn("damaged content", broken)] };
}

function warn(what: string, pages: readonly number[]): string[] {
  return pages.length ? [`${what} on ${pages.length > 1 ? "pages" : "page"} ${shorten(pages.join(", "), 200)}`] : [];
}
