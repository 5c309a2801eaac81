import type { WidgetMetadata } from "gptserve/widget";
import { type ReactNode, useRef, useState } from "react";
import { useTodos } from "./use-todos.js";
import "./todo.css";

export const widgetMetadata: WidgetMetadata = {
  description: "The user's whole to-do list. They can add, tick and delete items in it.",
  prefersBorder: true,
  invoking: "Opening your list",
  invoked: "Here is your list",
};

export default function TodoList(): ReactNode {
  const { todos, error, add, tick, remove } = useTodos();
  const [draft, setDraft] = useState("");
  const field = useRef<HTMLInputElement>(null);
  const ticked = todos?.filter((todo) => todo.done).length ?? 0;

  async function addDraft(): Promise<void> {
    const title = draft.trim();
    if (!title) return;
    setDraft("");
    field.current?.focus();
    if (!(await add(title))) setDraft((typedSince) => typedSince || title);
  }

  return (
    <main>
      <header>
        <h1>To-do</h1>
        <p role="status">{todos?.length ? `${ticked} of ${todos.length} done` : ""}</p>
      </header>
      {!!todos?.length && <progress aria-label="Items done" value={ticked} max={todos.length} />}
      {!todos && !error && <p className="note">Loading your list…</p>}
      {todos?.length === 0 && <p className="note">Nothing to do yet.</p>}
      <ul>
        {todos?.map(({ id, title, done }) => (
          <li key={id}>
            <label>
              <input type="checkbox" checked={done} onChange={() => tick(id, !done)} />
              <span>{title}</span>
            </label>
            <button
              type="button"
              className="delete"
              aria-label={`Delete ${title}`}
              onClick={() => {
                remove(id);
                field.current?.focus();
              }}
            >
              <svg viewBox="0 0 16 16" aria-hidden="true">
                <path d="M4 4l8 8M12 4l-8 8" />
              </svg>
            </button>
          </li>
        ))}
      </ul>
      {error && <p role="alert">{error}</p>}
      {/* Not a <form>: a host's sandbox may forbid submitting one. */}
      <div className="new">
        <input
          ref={field}
          aria-label="New item"
          placeholder="Add an item"
          maxLength={500}
          value={draft}
          onChange={(event) => setDraft(event.target.value)}
          onKeyDown={(event) => event.key === "Enter" && !event.nativeEvent.isComposing && addDraft()}
        />
        <button type="button" disabled={!draft.trim()} onClick={addDraft}>
          Add
        </button>
      </div>
    </main>
  );
}
