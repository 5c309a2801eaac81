import { useRef, useState } from "react";
import type { Fields } from "../kit/host/result.js";
import { complete, newCall } from "./api.js";
import type { Call } from "./types.js";

interface Calls {
  /** Each tool's latest call. */
  readonly latest: ReadonlyMap<string, Call>;
  run(tool: string, input: Fields): Promise<void>;
  stop(tool: string): void;
}

export function useCalls(): Calls {
  const [latest, setLatest] = useState<ReadonlyMap<string, Call>>(new Map());
  const running = useRef(new Map<string, AbortController>()).current;
  const show = (call: Call): void => setLatest((calls) => new Map(calls).set(call.tool, call));
  const stop = (tool: string): void => running.get(tool)?.abort();
  return {
    latest,
    stop,
    async run(tool, input) {
      stop(tool);
      const controller = new AbortController();
      running.set(tool, controller);
      const call = newCall(tool, input);
      show(call);
      const done = await complete(call, controller.signal);
      if (running.get(tool) === controller) show(done);
    },
  };
}
