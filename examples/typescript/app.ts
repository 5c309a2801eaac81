import { array, createServer, error, markdown, text } from "gptserve";
import { z } from "zod";

const notes = new Map<string, string>();

export default createServer({ name: "notes", version: "1.0.0" })
  .tool(
    {
      name: "save_note",
      description: "Saves a note under a title",
      schema: z.object({ title: z.string().min(1).max(80), body: z.string().max(2000) }),
      annotations: { idempotentHint: true, openWorldHint: false },
    },
    ({ title, body }) => {
      notes.set(title, body);
      return text(`Saved "${title}".`);
    },
  )
  .tool(
    {
      name: "list_notes",
      description: "Lists the saved notes",
      outputSchema: z.object({ items: z.array(z.object({ title: z.string(), body: z.string() })) }),
      annotations: { readOnlyHint: true, openWorldHint: false },
      widget: "auto",
    },
    () => array([...notes].map(([title, body]) => ({ title, body }))),
  )
  .resourceTemplate({ name: "note", uriTemplate: "notes://{title}" }, (_uri, { title = "" }) => {
    const body = notes.get(title);
    return body === undefined ? error(`There is no note "${title}".`) : markdown(body);
  });
