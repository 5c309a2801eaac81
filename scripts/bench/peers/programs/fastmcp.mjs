import { fromOpenAPI } from "fastmcp/openapi";

const [spec, baseUrl] = process.argv.slice(2);
const server = await fromOpenAPI({ spec, baseUrl, maxTools: 2000 });
await server.start({
  transportType: "httpStream",
  httpStream: { host: "127.0.0.1", port: Number(process.env.PORT), enableJsonResponse: true },
});
