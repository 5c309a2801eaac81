import { randomUUID } from "node:crypto";
import { existsSync, statSync, writeFileSync } from "node:fs";
import { extname, join } from "node:path";
import type { Call } from "../call.js";
import { Reach } from "./reach.js";
import { attempt, type Outcome, textArguments } from "./shared.js";
import { request, statusLine } from "./web.js";

export function download(call: Call): Promise<Outcome> {
  const { url, location, override } = textArguments(call, "url", "location", "override");
  return attempt(call, `failed to download ${url}`, async () => {
    const reach = new Reach(call);
    const wanted = location || (call.services.policy.trusted ? reach.workspace : ".");
    const isFolder = statSync(reach.toWrite(wanted), { throwIfNoEntry: false })?.isDirectory();
    const file = isFolder ? join(wanted, `gpt-download${randomUUID().slice(0, 8)}${extensionOf(url)}`) : wanted;
    const replaces = override === "true";
    if (!replaces && existsSync(reach.toWrite(file))) return `file ${file} already exists and can not be overwritten`;
    const reply = await request(call, { url });
    if (reply.status >= 300) return `invalid status code [${reply.status}] downloading [${url}]: ${statusLine(reply)}`;
    // Checked again, because the folder may have changed during the request.
    writeFileSync(reach.toWrite(file), reply.body, { flag: replaces ? "w" : "wx" });
    return `Downloaded ${url} to ${file}`;
  });
}

function extensionOf(url: string): string {
  return URL.canParse(url) ? extname(new URL(url).pathname) : "";
}
