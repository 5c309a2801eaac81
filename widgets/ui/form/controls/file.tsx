import { type ReactNode, useRef, useState } from "react";
import { Button } from "../../button.js";
import { useLabels } from "../../labels.js";
import type { ControlProps } from "../context.js";
import { dataUrlOf } from "../data-urls.js";
import { useUpload } from "../use-upload.js";
import { fieldsOf, Unfinished } from "../values.js";
import { Frame } from "./frame.js";
import { useDraft } from "./use-draft.js";

export function FileInput(props: ControlProps): ReactNode {
  const { shape, value } = props;
  const label = useLabels();
  const upload = useUpload();
  const [before] = useState(value);
  const element = useRef<HTMLInputElement>(null);
  // Other fields may be edited while a file is read.
  const latest = useRef(props);
  latest.current = props;
  const send = shape.kind === "file" ? dataUrlOf : upload;
  if (!send) return <FileAddress {...props} />;

  const take = async (file: File | undefined): Promise<void> => {
    if (!file) return props.onChange(before);
    props.onChange(new Unfinished("Wait for the file to load."));
    const content = await send(file).catch(() => undefined);
    if (element.current?.files?.[0] !== file) return;
    latest.current.onChange(content ?? new Unfinished("The file could not be loaded. Choose it again."));
  };

  function remove(): void {
    if (element.current) element.current.value = "";
    element.current?.focus();
    props.onChange(before);
  }

  return (
    <Frame of={props}>
      {({ "aria-required": _, className: __, ...input }) => (
        <div className="ui-item">
          <input {...input} ref={element} type="file" onChange={({ target }) => take(target.files?.[0])} />
          {value !== before && !props.quiet && (
            <Button variant="ghost" icon="close" aria-label={label("Remove the file")} onClick={remove} />
          )}
        </div>
      )}
    </Frame>
  );
}

/** Where the host keeps no files, a tool that takes one of the host's can still fetch one by its address. */
function FileAddress(props: ControlProps): ReactNode {
  const label = useLabels();
  const { text, type } = useDraft(
    props,
    (value) => String(fieldsOf(value).download_url ?? ""),
    (url) => ({ download_url: url.trim(), file_id: "link" }),
  );
  return (
    <Frame of={props}>
      {(input) => (
        <input
          {...input}
          inputMode="url"
          placeholder={label("The file's web address")}
          value={text}
          onChange={({ target }) => type(target.value)}
        />
      )}
    </Frame>
  );
}
