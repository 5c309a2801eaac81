// Shorthands for the OpenAPI documents of the test APIs.
export const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
export const body = (schema: object) => ({ required: true, content: { "application/json": { schema } } });
export const inPath = (name: string, type = "string") => ({ name, in: "path", required: true, schema: { type } });
export const inQuery = (name: string, type = "string", values?: string[]) => ({
  name,
  in: "query",
  schema: { type, enum: values },
});
export const reply = (schema?: object, status = 200) => ({
  [status]: { description: "OK", content: schema && { "application/json": { schema } } },
});
