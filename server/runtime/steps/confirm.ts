import { GptserveError } from "../../base/index.js";
import { displayName } from "../../loader/index.js";
import type { Middleware } from "../call.js";

/** Under `--confirm`, asks the owner first. */
export const confirmFirst: Middleware = (call, next) => {
  const { tool, services } = call;
  const answer = services.operator?.confirm?.(tool, call.input, call.signal);
  if (!answer) return next(call);
  return answer.then((isAllowed) => {
    if (isAllowed) return next(call);
    throw new GptserveError("refused", `the user did not allow this call of "${displayName(tool)}"`);
  });
};
