import { lstatSync, rmdirSync, unlinkSync } from "node:fs";
import type { Call } from "../call.js";
import { Reach } from "./reach.js";
import { attempt, type Outcome, textArguments } from "./shared.js";

export function remove(call: Call): Promise<Outcome> | Outcome {
  const { location } = textArguments(call, "location");
  if (!location) return "Failed to remove: no location was given";
  return attempt(call, `Failed to remove ${location}`, () => {
    const path = new Reach(call).toRemove(location);
    if (lstatSync(path).isDirectory()) rmdirSync(path);
    else unlinkSync(path);
    return `Removed file: ${location}`;
  });
}
