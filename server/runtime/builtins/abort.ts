import { GptserveError } from "../../base/index.js";
import type { Call } from "../call.js";

export function abort({ args, input }: Call): never {
  throw new GptserveError("aborted", `ABORT: ${typeof args.message === "string" ? args.message : input}`);
}
