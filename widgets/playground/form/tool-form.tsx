import { type ReactNode, useState } from "react";
import type { Fields } from "../../kit/host/result.js";
import { messageOf, pretty } from "../format.js";
import { Switch } from "../switch.js";
import { FieldInput } from "./field-input.js";
import { fieldsIn, parseArguments, toInput, toTexts } from "./fields.js";

interface Props {
  readonly schema: Fields;
  /** The arguments to start with. */
  readonly last: Fields | undefined;
  onRun(input: Fields): void;
  /** Given while a call can be stopped. */
  readonly onStop: (() => void) | undefined;
}

export function ToolForm({ schema, last = {}, onRun, onStop }: Props): ReactNode {
  const fields = fieldsIn(schema);
  const [texts, setTexts] = useState(() => toTexts(fields, last));
  const [raw, setRaw] = useState<string>();
  const [mistake, setMistake] = useState("");

  function withInput(use: (input: Fields) => void): void {
    try {
      use(raw === undefined ? toInput(fields, texts) : parseArguments(raw));
      setMistake("");
    } catch (error) {
      setMistake(messageOf(error));
    }
  }

  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        withInput(onRun);
      }}
    >
      {raw !== undefined && (
        <textarea
          aria-label="Arguments as JSON"
          className="mono"
          rows={6}
          spellCheck={false}
          value={raw}
          onChange={({ target }) => setRaw(target.value)}
        />
      )}
      {raw === undefined && fields.length > 0 && (
        <div className="fields">
          {fields.map((field) => (
            <FieldInput
              key={field.name}
              field={field}
              text={texts.get(field.name) ?? ""}
              onChange={(text) => setTexts(new Map(texts).set(field.name, text))}
            />
          ))}
        </div>
      )}
      <div className="row">
        <button type="submit" className="primary">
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
          onChange={(editor) =>
            withInput((input) => {
              setTexts(toTexts(fields, input));
              setRaw(editor === "JSON" ? pretty(input) : undefined);
            })
          }
        />
      </div>
    </form>
  );
}
