import { type ReactNode, useRef, useState } from "react";
import { HostContext } from "../../kit/hooks/use-host.js";
import type { Fields } from "../../kit/host/result.js";
import { LaidOutForm } from "../../ui/form/form.js";
import { isFinished } from "../../ui/form/values.js";
import { messageOf, pretty } from "../format.js";
import { Switch } from "../switch.js";
import { parseArguments } from "./arguments.js";
import { NO_HOST } from "./no-host.js";

interface Props {
  readonly schema: Fields;
  /** The arguments to start with. */
  readonly last: Fields | undefined;
  onRun(input: Fields): void;
  /** Given while a call can be stopped. */
  readonly onStop: (() => void) | undefined;
}

export function ToolForm({ schema, last = {}, onRun, onStop }: Props): ReactNode {
  const [initial, setInitial] = useState(last);
  const typed = useRef(initial);
  const submit = useRef<() => void>(null);
  const [raw, setRaw] = useState<string>();
  const [mistake, setMistake] = useState("");

  /** An argument that was emptied is left out. */
  const inputOf = (values: Fields): Fields =>
    Object.fromEntries(
      Object.entries(values).filter(([name, value]) => (value !== "" && value !== null) || value === initial[name]),
    );

  function attempt(step: () => void): void {
    try {
      step();
      setMistake("");
    } catch (error) {
      setMistake(messageOf(error));
    }
  }

  function switchTo(editor: "Form" | "JSON"): void {
    if ((editor === "Form") === (raw === undefined)) return;
    if (raw === undefined && !isFinished(typed.current)) throw new Error("Finish or empty the fields first.");
    const input = raw === undefined ? inputOf(typed.current) : parseArguments(raw);
    typed.current = input;
    setInitial(input);
    setRaw(editor === "JSON" ? pretty(input) : undefined);
  }

  // The buttons stand outside the form, so that the switch keeps the focus when the form goes.
  return (
    <div className="arguments">
      {raw === undefined ? (
        <HostContext value={NO_HOST}>
          <LaidOutForm
            literal
            schema={schema}
            initial={initial}
            submitRef={submit}
            footer={() => false}
            onEdit={(values) => {
              typed.current = values;
            }}
            onSubmit={(values) => attempt(() => onRun(inputOf(values)))}
          />
        </HostContext>
      ) : (
        <textarea
          aria-label="Arguments as JSON"
          className="mono"
          rows={6}
          spellCheck={false}
          value={raw}
          onChange={({ target }) => setRaw(target.value)}
        />
      )}
      <div className="row">
        <button
          type="button"
          className="primary"
          onClick={() => (raw === undefined ? submit.current?.() : attempt(() => onRun(parseArguments(raw))))}
        >
          Run
        </button>
        {onStop && (
          <button type="button" className="quiet" onClick={onStop}>
            Stop
          </button>
        )}
        <span className="mistake" role="status">
          {mistake}
        </span>
        <Switch
          label="Edit as"
          values={["Form", "JSON"]}
          value={raw === undefined ? "Form" : "JSON"}
          onChange={(editor) => attempt(() => switchTo(editor))}
        />
      </div>
    </div>
  );
}
