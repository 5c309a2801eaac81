import type { JsonSchema } from "./json.js";

/** The shape in which ChatGPT hands over a file. Its tool scan refuses any other. */
export const FILE_SCHEMA: JsonSchema = {
  type: "object",
  properties: {
    download_url: { type: "string" },
    file_id: { type: "string" },
    mime_type: { type: "string" },
    file_name: { type: "string" },
  },
  required: ["download_url", "file_id"],
};
