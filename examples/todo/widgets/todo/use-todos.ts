import { type ToolResult, useCallTool, useToolResult } from "gptserve/widget";
import { useRef, useState } from "react";

export interface Todo {
  id: string;
  title: string;
  done: boolean;
}

interface List {
  todos: Todo[];
}

interface Todos {
  /** Undefined until a list has arrived. */
  todos: Todo[] | undefined;
  error: string | undefined;
  /** Resolves to whether the item was added. */
  add(title: string): Promise<boolean>;
  tick(id: string, done: boolean): Promise<void>;
  remove(id: string): void;
}

/** The list that the widget was opened with, and then the one from its own latest call. */
export function useTodos(): Todos {
  const opened = useToolResult<List>();
  const addTool = useCallTool<List>("add_todo");
  const completeTool = useCallTool<List>("complete_todo");
  const removeTool = useCallTool<List>("remove_todo");
  const [latest, setLatest] = useState<{ list?: List; error?: string }>();
  const [unsavedTicks, setUnsavedTicks] = useState<{ id: string; done: boolean }[]>([]);
  const queue = useRef(Promise.resolve(true));

  // One call at a time, so that a slow reply cannot replace a newer list.
  function change(call: () => Promise<ToolResult<List>>): Promise<boolean> {
    queue.current = queue.current.then(call).then(({ status, output, error }) => {
      setLatest((before) => ({ list: output ?? before?.list, error }));
      return status === "success";
    });
    return queue.current;
  }

  const saved = (latest?.list ?? opened.output)?.todos ?? (opened.status === "success" ? [] : undefined);
  return {
    todos: saved?.map((todo) => ({ ...todo, ...unsavedTicks.findLast(({ id }) => id === todo.id) })),
    error: (latest ?? opened).error,
    add: (title) => change(() => addTool.call({ title })),
    remove: (id) => change(() => removeTool.call({ id })),
    async tick(id, done) {
      setUnsavedTicks((ticks) => [...ticks, { id, done }]);
      await change(() => completeTool.call({ id, done }));
      setUnsavedTicks((ticks) => ticks.slice(1));
    },
  };
}
