// Answers GET /repos/OWNER/REPO. A repository whose name starts with "slow" takes long enough to be abandoned.
import { createServer } from "node:http";

createServer((request, response) => {
  const [, owner, name] = /^\/repos\/([^/]+)\/([^/?]+)/.exec(request.url) ?? [];
  const answer = () => {
    response.writeHead(name ? 200 : 404, { "content-type": "application/json" });
    response.end(
      JSON.stringify({ id: 1, name, full_name: `${owner}/${name}`, private: false, owner: { login: owner } }),
    );
  };
  if (name?.startsWith("slow")) setTimeout(answer, 1000);
  else answer();
}).listen(Number(process.env.PORT), "127.0.0.1");
