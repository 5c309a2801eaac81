import { GptserveError } from "../../base/index.js";
import { displayName } from "../../loader/index.js";
import type { Middleware } from "../call.js";

/** Under `--confirm`, asks the owner first. */
export const confirmFirst: Middleware = async (call, next) => {
  const { operator } = call.services;
  if (!operator?.confirm || (await operator.confirm(call.tool, call.input, call.signal))) return next(call);
  throw new GptserveError("refused", `the user did not allow this call of "${displayName(call.tool)}"`);
};
