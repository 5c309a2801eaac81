import { afterAll } from "vitest";
import { mockApi } from "../../support/mock-api.js";

/** An API that gives whatever `answer` was last told. */
export async function scriptedApi() {
  let reply = { status: 200, headers: {}, body: "" };
  const api = await mockApi((_, response) => response.writeHead(reply.status, reply.headers).end(reply.body));
  afterAll(api.close);
  const answer = (body, headers = {}, status = 200) => {
    const isJson = typeof body !== "string" && !Buffer.isBuffer(body);
    const type = isJson && { "content-type": "application/json" };
    reply = { status, headers: { ...type, ...headers }, body: isJson ? JSON.stringify(body) : body };
  };
  const document = (paths, more = {}) =>
    JSON.stringify({ openapi: "3.0.3", info: { title: "t" }, servers: [{ url: api.url }], paths, ...more });
  return { ...api, answer, document };
}

export const query = (name: string, type = "string") => ({ name, in: "query", schema: { type } });

export const rowsOf = (count: number, size = 100) =>
  Array.from({ length: count }, (_, id) => ({ id, text: "x".repeat(size), owner: { login: `u${id}`, pay: 7000 } }));

/** The results that follow a cut reply, read as its words say. */
export async function pagesAfter(call, first, fields?: string[]) {
  const pages = [];
  for (let more = first.structuredContent.gptserve_more; more; ) {
    const page = await call("gptserve_result", { ...more, fields });
    if (page.isError) throw new Error(page.content[0].text);
    pages.push(page);
    more = page.structuredContent.gptserve_more;
  }
  return pages;
}

export const itemsOf = (pages) => pages.flatMap((page) => page.structuredContent.items);
