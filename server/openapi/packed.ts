import { deserialize, serialize } from "node:v8";
import type { JsonSchema } from "../base/index.js";
import { type OpenDocument, responseFinder } from "./responses.js";
import type { CompiledApi, CompiledOperation, OperationDetails, OperationOutline } from "./types.js";

/**
 * A compiled document as plain data, for `serialize` of node:v8. JSON would lose what YAML can hold (infinities,
 * aliases) and repeat what operations share.
 */
export interface PackedApi extends Omit<CompiledApi, "operations" | "responses"> {
  readonly operations: readonly { outline: OperationOutline; line: number | undefined; inputSchema: JsonSchema }[];
  /** Serialised apart, so that a start need not read them. */
  readonly details: Uint8Array;
}

export function packApi({ operations, responses: _, ...api }: CompiledApi): PackedApi {
  return {
    ...api,
    operations: operations.map((one) => ({ outline: one.outline, line: one.line(), inputSchema: one.inputSchema() })),
    details: serialize(operations.map((one) => one.details())),
  };
}

export function unpackApi({ operations, details, ...api }: PackedApi, open: () => Promise<OpenDocument>): CompiledApi {
  let unpacked: OperationDetails[] | undefined;
  const detailsAt = (index: number): OperationDetails => {
    unpacked ??= deserialize(details) as OperationDetails[];
    return unpacked[index] as OperationDetails;
  };
  return {
    ...api,
    responses: responseFinder(open),
    operations: operations.map(
      ({ outline, line, inputSchema }, index): CompiledOperation => ({
        outline,
        line: () => line,
        inputSchema: () => inputSchema,
        details: () => detailsAt(index),
      }),
    ),
  };
}
