import { execFile } from "node:child_process";
import { codeOf, GptserveError, isObject, type JsonObject, tryParseJson } from "../../../base/index.js";
import { type Credential, readCredential, type StoredCredential } from "./credential.js";

const SEPARATOR = "///";
/** Long enough for a person to unlock a keychain. */
const TIMEOUT_MS = 120_000;

/** gptscript's address of a credential, `NAME///CONTEXT`. Its file store puts a scheme before a tool's name. */
export function readAddress(address: string): { name: string; context: string } | undefined {
  const [, name, context] = /^(?:https?:\/\/)?(.+)\/\/\/([\w.-]+)$/.exec(address) ?? [];
  return name && context ? { name, context } : undefined;
}

/** A `gptscript-credential-*` program, which speaks the protocol of Docker's credential helpers. */
export class Helper {
  readonly #program: string;

  constructor(name: string) {
    if (!/^[\w-]+$/.test(name)) {
      throw new GptserveError("invalid", `"${name}" is not the name of a credential helper`, {
        fix: "Name one such as osxkeychain or wincred.",
      });
    }
    this.#program = `gptscript-credential-${name}`;
  }

  async get(name: string, context: string): Promise<Credential | undefined> {
    const address = name + SEPARATOR + context;
    return (await this.#read(address)) ?? this.#read(`https://${address}`);
  }

  async set(name: string, context: string, credential: Credential): Promise<void> {
    const Secret = JSON.stringify({ ...credential, context, toolName: name, type: "tool" });
    await this.#run("store", JSON.stringify({ ServerURL: name + SEPARATOR + context, Username: "tool", Secret }));
  }

  async delete(name: string, context: string): Promise<boolean> {
    const address = name + SEPARATOR + context;
    let found = false;
    for (const form of [address, `https://${address}`]) {
      if ((await this.#run("get", form)) === undefined) continue;
      await this.#run("erase", form);
      found = true;
    }
    return found;
  }

  async list(): Promise<StoredCredential[]> {
    const all: StoredCredential[] = [];
    for (const address of Object.keys(this.#object((await this.#run("list", "")) ?? "{}"))) {
      const place = readAddress(address);
      const credential = place && (await this.#read(address));
      if (credential) all.push({ ...credential, ...place });
    }
    return all;
  }

  async #read(address: string): Promise<Credential | undefined> {
    const output = await this.#run("get", address);
    if (output === undefined) return undefined;
    const credential = readCredential(String(this.#object(output).Secret));
    if (typeof credential !== "string") return credential;
    throw new GptserveError("failed", `what ${this.#program} holds for "${address}" ${credential}`);
  }

  #object(output: string): JsonObject {
    const parsed = tryParseJson(output);
    if (isObject(parsed)) return parsed;
    throw new GptserveError("failed", `${this.#program} did not print a JSON object`);
  }

  /** Undefined when it has no such credential. Its output may be secret, so no error quotes it. */
  #run(action: string, input: string): Promise<string | undefined> {
    return new Promise((resolve, reject) => {
      const child = execFile(this.#program, [action], { timeout: TIMEOUT_MS }, (error, stdout) => {
        if (!error) return resolve(stdout);
        if (action !== "store" && /credentials not found/i.test(stdout)) return resolve(undefined);
        const [reason, fix] =
          codeOf(error) === "ENOENT"
            ? ["was not found", "Install it, or put it on the PATH."]
            : [`failed to ${action}`, "Run it by hand to see why."];
        reject(new GptserveError("unavailable", `${this.#program} ${reason}`, { fix }));
      });
      child.stdin?.on("error", () => {}).end(input);
    });
  }
}
