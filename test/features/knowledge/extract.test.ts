import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { zipSync } from "fflate";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../../server/base/index.js";
import { extract } from "../../../server/features/knowledge/extract/index.js";
import { corpusDir } from "../../support/files.js";

const read = (content: string | Buffer, name = "file", limits = {}) =>
  extract(Buffer.from(content), name, { ...DEFAULT_LIMITS, ...limits });
const textOf = async (content: string | Buffer, name?: string) =>
  (await read(content, name)).sections.map(({ text }) => text).join("\n");
const zip = (parts: Record<string, string>) =>
  Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, Buffer.from(text)]))));
const draw = (x: number, y: number, text: string) => `BT /F 10 Tf ${x} ${y} Td (${text}) Tj ET\n`;
const paragraph = (text: string, style = "") =>
  `<w:p><w:pPr><w:pStyle w:val="${style}"/></w:pPr><w:r><w:t>${text}</w:t></w:r></w:p>`;
const ODT = "application/vnd.oasis.opendocument.text";

function pdf(pages: string[], trailer = "") {
  const objects = [
    "<</Type/Catalog/Pages 2 0 R>>",
    `<</Type/Pages/Count ${pages.length}/Kids[${pages.map((_, index) => `${4 + 2 * index} 0 R`).join(" ")}]>>`,
    "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>",
    ...pages.flatMap((page, index) => [
      `<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Resources<</Font<</F 3 0 R>>>>/Contents ${5 + 2 * index} 0 R>>`,
      `<</Length ${page.length}>>\nstream\n${page}\nendstream`,
    ]),
  ];
  const body = objects.map((object, index) => `${index + 1} 0 obj\n${object}\nendobj\n`).join("");
  return `%PDF-1.4\n${body}trailer\n<</Root 1 0 R${trailer}>>\n%%EOF`;
}

describe("formats, whatever the name", () => {
  test("PDF keeps rows and words whole, and warns of a blank page", async () => {
    const page =
      draw(50, 700, "Ap") +
      draw(62.2, 700, "ples") +
      draw(50, 680, "Pears") +
      draw(200, 700, "12") +
      draw(200, 680, "7");
    expect(await read(pdf([page, ""]), "a.txt")).toEqual({
      mediaType: "application/pdf",
      sections: [{ page: 1, text: "Apples | 12\nPears | 7" }],
      warnings: ["no text (scanned or blank) on page 2"],
    });
  });

  const word = zip({
    "word/styles.xml": '<w:style w:styleId="Titre1"><w:name w:val="heading 1"/></w:style>',
    "word/document.xml": `<w:body>${paragraph("Fruit", "Titre1")}<w:del>${paragraph("gone")}</w:del>${paragraph("Café &amp; Ж")}<w:tr><w:tc>${paragraph("a")}</w:tc><w:tc>${paragraph("b")}</w:tc></w:tr></w:body>`,
  });
  const cell = (text: string) => `<table:table-cell><text:p>${text}</text:p></table:table-cell>`;
  const odt = zip({
    mimetype: ODT,
    "content.xml": `<text:h>Fruit</text:h><text:p>Café<text:s/>&amp; Ж</text:p><table:table-row>${cell("a")}${cell("b")}</table:table-row>`,
  });
  test.each([
    ["DOCX", word],
    ["ODT", odt],
    [
      "RTF",
      String.raw`{\rtf1\ansicpg1251{\stylesheet{\s1 heading 1;}}\pard\s1 Fruit\par\pard Caf\u233? & \'c6\par\intbl a\cell b\cell\row}`,
    ],
    ["HTML", "<html><script>x()</script><h1>Fruit</h1><p>Caf&eacute;\n&amp; <b>Ж</b><table><tr><td>a<td><p>b</table>"],
    ["Markdown", "# Fruit\n\nCafé & Ж\na | b\n"],
    [
      "a notebook",
      JSON.stringify({
        nbformat: 4,
        cells: [
          { cell_type: "markdown", source: ["# Fruit"] },
          { source: "Café & Ж", outputs: [{ text: ["a | b"] }] },
        ],
      }),
    ],
  ])("%s gives headings, text and rows", async (_, content) => {
    expect(await read(content)).toMatchObject({
      title: "Fruit",
      sections: [{ heading: "Fruit", text: "Fruit\nCafé & Ж\na | b" }],
    });
  });

  test("comments in code are not headings", async () => {
    const { sections } = await read("# A\nx\n```\n# no\n```\n## B\ny", "a.md");
    expect(sections.map(({ heading }) => heading)).toEqual(["A", "A > B"]);
    expect((await read("# note\n\nx = 1", "a.py")).sections).toEqual([{ text: "# note\n\nx = 1" }]);
  });

  test.each([
    ['name,price\nTea,"1,5"\nJam,"2,5"', 2],
    ["name;price\r\nTea;1,5\r\nJam;2,5\r\n;\r\n", 2],
    ["sep=|\nname|price\nTea|1,5\nJam|2,5", 2],
    ["Prices;\n\nname;price\nTea;1,5\nJam;2,5", 4],
  ])("CSV %j", async (content, firstRow) => {
    expect((await read(content, "a.CSV")).sections.at(-1)).toEqual({
      header: "name | price",
      text: "Tea | 1,5\nJam | 2,5",
      firstRow,
    });
  });

  test("JSON keeps every digit and string", async () => {
    expect(await textOf('[{"a":12345678901234567890},{"a":"\\u00e9"}]')).toBe(
      '[{"a": 12345678901234567890},\n{"a": "é"}]',
    );
    const property = fc.asyncProperty(fc.string(), async (text) => {
      expect(await textOf(JSON.stringify({ text }))).toBe(`{"text": "${text}"}`);
    });
    await fc.assert(property, { seed: 1 });
  });
});

describe("encodings", () => {
  test.each([
    ["windows-1252", "Le café coûte 3 € à Paris."],
    ["windows-1251", "Сегодня в городе хорошая погода, и мы идём гулять в парк."],
    ["shift_jis", "今日はとても良い天気ですので、公園に散歩に行きましょう。"],
    ["gbk", "今天的天气很好，我们一起去公园散步，然后在中国饭店吃饭。"],
  ])("%s is guessed, with a warning", async (charset, text) => {
    expect(await read(iconv.encode(text, charset))).toMatchObject({
      sections: [{ text }],
      warnings: [expect.stringContaining("guessed")],
    });
  });

  test("marks and declarations are followed", async () => {
    expect(await textOf(iconv.encode("Жук", "utf-16be", { addBOM: true }))).toBe("Жук");
    expect(await textOf(iconv.encode('<html><meta charset="koi8-r">Жук', "koi8-r"))).toBe("Жук");
  });
});

describe("bad input", () => {
  const lock = `/ID[<00><00>]/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<${"11".repeat(32)}>/U<${"22".repeat(32)}>>>`;
  test.each([
    ["empty", " \n"],
    ["scanned", pdf([""])],
    ["damaged", "%PDF-1.4\nnothing"],
    ["damaged", zip({ "word/document.xml": paragraph("a") }).subarray(0, 60)],
    ["damaged", zip({ "word/document.xml": "<w:p><w:t>a" })],
    ["damaged", "{\\rtf1 cut"],
    ["encrypted", pdf([draw(9, 9, "a")], lock)],
    ["encrypted", Buffer.concat([Buffer.from("d0cf11e0", "hex"), Buffer.from("EncryptedPackage", "utf16le")])],
    ["encrypted", zip({ mimetype: ODT, "META-INF/manifest.xml": "<manifest:encryption-data/>" })],
  ])("%s (%#)", async (reason, content) => {
    await expect(read(content)).rejects.toThrow(new RegExp(`^file: .*${reason}`));
  });

  test("stray control characters are dropped", async () => {
    expect(await textOf("\x1b[32mgreen\x1b[0m te\0a with milk")).toBe("green tea with milk");
    expect(await textOf('["a\\u0000b"]')).toBe('["ab"]');
  });

  test("a picture is refused", async () => {
    await expect(read("GIF89a\x01\0\x01\0\0\0\0;")).rejects.toMatchObject({ code: "refused" });
  });

  test("limits hold, whatever an archive claims", async () => {
    await expect(read("abc", "a", { maxDocumentBytes: 2 })).rejects.toThrow("--max-document-bytes");
    const archive = zip({ "word/document.xml": " ".repeat(100_000) });
    archive.writeUInt32LE(10, archive.lastIndexOf("PK\x01\x02") + 24);
    await expect(read(archive, "a", { maxUnpackedBytes: 1000 })).rejects.toThrow("--max-unpacked-bytes");
  });

  test("a file that takes too long does not stop the next", async () => {
    const slow = read(`<html>${"<p>a".repeat(500_000)}`, "a", { extractTimeout: 0.001 });
    const next = textOf("<html>fine");
    await expect(slow).rejects.toThrow("--extract-timeout");
    expect(await next).toBe("fine");
  });
});

test.skipIf(!corpusDir)("every document of the corpus has text", { timeout: 120_000 }, async () => {
  const folder = join(corpusDir ?? "", "documents");
  for (const name of readdirSync(folder)) {
    expect((await textOf(readFileSync(join(folder, name)), name)).length, name).toBeGreaterThan(2000);
  }
});
