import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { codeOf, decodeText, GptserveError, isObject, tryParseJson } from "../../../base/index.js";
import { readCredential, type StoredCredential } from "./credential.js";
import { Helper, readAddress } from "./helper.js";

function usualPlace(): string {
  const { GPTSCRIPT_CONFIG_FILE, XDG_CONFIG_HOME, LOCALAPPDATA } = process.env;
  const native = process.platform === "darwin" ? join(homedir(), "Library", "Application Support") : LOCALAPPDATA;
  const folder = XDG_CONFIG_HOME || native || join(homedir(), ".config");
  return GPTSCRIPT_CONFIG_FILE || join(folder, "gptscript", "config.json");
}

/** The credentials in gptscript's config.json, and in the helper that it names. */
export async function readGptscriptConfig(file: string = usualPlace()): Promise<StoredCredential[]> {
  const refuse = (reason: string): GptserveError =>
    new GptserveError("invalid", reason, { at: { file }, fix: "Name gptscript's config.json. Nothing was imported." });
  const bytes = await readFile(file).catch((error: unknown) => {
    throw refuse(`this file cannot be read (${codeOf(error)})`);
  });
  const config = tryParseJson(decodeText(bytes, file).text);
  if (!isObject(config)) throw refuse("this file is not a JSON object");
  const auths = config.auths ?? {};
  if (!isObject(auths)) throw refuse('"auths" is not an object');
  const { credsStore } = config;
  const helper = typeof credsStore === "string" && credsStore && credsStore !== "file" && new Helper(credsStore);
  const found = helper ? await helper.list() : [];
  for (const [address, entry] of Object.entries(auths)) {
    const { auth, password } = isObject(entry) ? entry : { auth: undefined, password: undefined };
    // Beside a helper, the file keeps only empty entries.
    if (helper && !auth && !password) continue;
    const place = readAddress(address);
    if (!place) throw refuse(`the entry "${address}" is not named NAME///CONTEXT`);
    const pair = Buffer.from(String(auth ?? ""), "base64").toString();
    const credential = readCredential(auth ? pair.slice(pair.indexOf(":") + 1) : String(password));
    if (typeof credential === "string") throw refuse(`the entry "${address}" ${credential}`);
    found.push({ ...credential, ...place });
  }
  return found;
}
