import { useCallback, useEffect, useRef, useState } from "react";
import { follow, keepLinks } from "../host/follow.js";
import { type Fields, failure, type ToolResult, toToolResult } from "../host/result.js";
import { type Run, runIdOf } from "../host/runs.js";
import type { InputOf, OutputOf, ToolName, Tools } from "../tools.js";
import { useHost } from "./use-host.js";
import type { NoResult } from "./use-tool-result.js";

type CallState<Output> = (NoResult<"idle" | "pending"> | ToolResult<Output>) & {
  /** Set once the call has gone to the background, and kept after it has ended. */
  readonly run?: Run;
};
type Arguments<Input> = Record<never, never> extends Input ? [input?: Input] : [input: Input];

export type ToolCaller<Output = Fields, Input = Fields> = CallState<Output> & {
  /** Never rejects: a failure or a refusal is a result whose status is "error". */
  readonly call: (...input: Arguments<Input>) => Promise<ToolResult<Output>>;
};

/** Calls tools whose names are known only at run time. A call never rejects. `onRun` hears of a run's progress. */
export function useToolCaller(): (name: string, input?: object, onRun?: (run: Run) => void) => Promise<ToolResult> {
  const host = useHost();
  const isMounted = useRef(true);
  useEffect(() => {
    isMounted.current = true;
    return () => {
      isMounted.current = false;
    };
  }, []);
  return useCallback(
    async (name, input, onNews = () => {}) => {
      const result = await host.callTool(name, input ?? {}).then(toToolResult, failure);
      const { output, metadata } = result;
      keepLinks(host, metadata, { renew: true });
      const runId = runIdOf(output);
      if (!runId) return result;
      const outcome = await follow(host, runId, { metadata, isWanted: () => isMounted.current, onNews });
      return outcome ?? failure("The widget stopped following the run, which goes on.");
    },
    [host],
  );
}

/** Calls one of the server's tools. The state is that of the latest call. */
export function useCallTool<Name extends keyof Tools>(name: Name): ToolCaller<OutputOf<Name>, InputOf<Name>>;
export function useCallTool<Output = Fields, Input = Fields>(name: ToolName): ToolCaller<Output, Input>;
export function useCallTool(name: string): ToolCaller {
  const callTool = useToolCaller();
  const [state, setState] = useState<CallState<Fields>>({ status: "idle" });
  const latest = useRef(0);
  const call = useCallback(
    async (input?: Fields): Promise<ToolResult> => {
      const turn = ++latest.current;
      setState({ status: "pending" });
      const result = await callTool(name, input, (run) => {
        if (turn === latest.current) setState({ status: "pending", run });
      });
      if (turn === latest.current) setState(({ run }) => (run ? { ...result, run } : result));
      return result;
    },
    [callTool, name],
  );
  return { ...state, call };
}
