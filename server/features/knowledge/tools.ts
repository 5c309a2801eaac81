import type { JsonObject, JsonSchema } from "../../base/index.js";
import { handlerTool, type Output, type Tool } from "../../loader/index.js";
import type { Cited, Library } from "./library.js";

const SOURCE = "knowledge";

export const PASSAGES_WIDGET = "passages";

const text = { type: "string" };
const FIELDS = { id: text, title: text, url: text, text };
const RESULT: JsonSchema = { type: "object", properties: FIELDS, required: Object.keys(FIELDS) };

/** ChatGPT fixes their names and shapes. */
export function knowledgeTools(library: () => Promise<Library>): Tool[] {
  const common = { readOnly: true, openWorld: false } as const;
  return [
    handlerTool({
      name: "search",
      source: SOURCE,
      description:
        "Searches the documents. Gives the best passages first, each with a URL to cite and an id for fetch.",
      properties: { query: { type: "string", description: "A question, or the words to look for." } },
      options: {
        ...common,
        title: "Search the documents",
        widget: PASSAGES_WIDGET,
        required: ["query"],
        outputSchema: {
          type: "object",
          properties: { results: { type: "array", items: RESULT }, note: text },
          required: ["results"],
        },
      },
      handle: async ({ query }, { signal }) => search(await library(), String(query), signal),
    }),
    handlerTool({
      name: "fetch",
      source: SOURCE,
      description: "Gives the document that a search result is from, or of a long one the part around that result.",
      properties: { id: { type: "string", description: "The id of a search result." } },
      options: {
        ...common,
        title: "Read a document",
        required: ["id"],
        outputSchema: { ...RESULT, properties: { ...FIELDS, metadata: { type: "object" } } },
      },
      async handle({ id }, { signal }) {
        const passage = await (await library()).fetch(String(id), signal);
        // Its `source` is a path on this machine.
        const { filename, page, heading, row } = passage.metadata;
        return answer({ ...resultOf(passage), metadata: { filename, page, heading, row } });
      },
    }),
  ];
}

async function search(library: Library, query: string, signal: AbortSignal): Promise<Output> {
  const { passages, note } = await library.search(query, signal);
  const matches = await Promise.all(passages.map(({ content }) => library.matchRanges(content, query)));
  return answer({ results: passages.map(resultOf), note }, { "gptserve/matches": matches });
}

function resultOf({ id, content, url, metadata }: Cited): JsonObject {
  const { title, filename, page, heading, row } = metadata;
  const name = title || filename;
  const section = heading?.split(" > ").at(-1);
  const place = page ? `page ${page}` : row ? `row ${row}` : section;
  return { id, title: place && place !== name ? `${name}, ${place}` : name, url, text: content };
}

function answer(structuredContent: JsonObject, _meta?: JsonObject): Output {
  const text = JSON.stringify(structuredContent);
  return { text, mcp: { content: [{ type: "text", text }], structuredContent, _meta } };
}
