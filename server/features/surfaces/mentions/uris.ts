import { isObject, type JsonObject, stringifyJson, tryParseJson } from "../../../base/index.js";

const PREFIX = "gptserve://record/";

/** The call that gives a record. Nothing is stored, so any replica can read a URI, for whoever asks. */
export interface RecordAddress {
  readonly tool: string;
  readonly args: JsonObject;
  /** Where no tool reads one record: the call is a search, and this is the key of its row. */
  readonly row?: string;
}

export function uriOf({ tool, args, row }: RecordAddress): string {
  const query = new URLSearchParams({ args: stringifyJson(args), ...(row !== undefined && { row }) });
  return `${PREFIX}${tool}?${query}`;
}

export function addressIn(uri: string): RecordAddress | undefined {
  const [, tool, search] = (uri.startsWith(PREFIX) && /^([\w-]+)\?(.*)$/s.exec(uri.slice(PREFIX.length))) || [];
  const query = new URLSearchParams(search);
  const args = tryParseJson(query.get("args") ?? "");
  return tool && isObject(args) ? { tool, args, row: query.get("row") ?? undefined } : undefined;
}
