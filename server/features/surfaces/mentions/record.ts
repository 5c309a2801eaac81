import { stringifyJson, tryParseJson } from "../../../base/index.js";
import {
  type App,
  type Contents,
  type ResourceContext,
  RpcError,
  resultOfFailure,
  SERVER_ERROR,
} from "../../../core/index.js";
import { ApiRefusal, bodyOf, withinBudget } from "../../../runtime/index.js";
import type { Settings } from "../../settings.js";
import { rowsIn, rowWith } from "./rows.js";
import { read, sourcesFor } from "./sources.js";
import type { RecordAddress } from "./uris.js";

/** A mentioned record. Undefined if it is gone, or if the address names a tool that none of the caller's mentions do. */
export async function readRecord(
  app: App<Settings>,
  { tool, args, row }: RecordAddress,
  { caller, signal }: ResourceContext,
): Promise<Omit<Contents, "uri"> | undefined> {
  const [found] = (await sourcesFor(app, caller)).flatMap(({ picker, list }) => {
    const target = row === undefined ? list.open : picker.target;
    return target?.tool === tool && target.readOnly ? [{ target, picker }] : [];
  });
  if (!found) return undefined;
  try {
    const output = await read(app, found.target, args, caller, signal);
    const body = tryParseJson(bodyOf(output));
    if (row === undefined)
      return { text: output.text, mimeType: body === undefined ? "text/plain" : "application/json" };
    const record = rowWith(row, rowsIn(body, found.picker.rows), found.picker.value);
    return (
      record && {
        text: withinBudget(stringifyJson(record), { parameters: [] }, app.settings).text,
        mimeType: "application/json",
      }
    );
  } catch (error) {
    if (error instanceof ApiRefusal && [404, 410].includes(error.output.reply?.status ?? 0)) return undefined;
    // In a tool call's words, which say how to sign in or give a key.
    const { content } = resultOfFailure(app, caller, error);
    throw new RpcError(SERVER_ERROR, content.map(({ text }) => text).join("\n"));
  }
}
