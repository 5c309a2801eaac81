import { type ReactNode, useEffect, useRef, useState } from "react";
import { type Fields, fieldsOf } from "../../kit/host/result.js";
import type { WidgetPage } from "./document.js";
import { Frame } from "./frame.js";
import type { Actions, Scene } from "./types.js";
import { usePage } from "./use-page.js";

interface Props {
  /** What the widget gave to `requestModal`. */
  readonly options: Fields;
  readonly opener: WidgetPage;
  readonly scene: Scene;
  readonly actions: Actions;
  onClose(): void;
}

export function Modal({ options: { template, params, title }, opener, scene, actions, onClose }: Props): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const [height, setHeight] = useState(320);
  const { page, failure } = usePage(typeof template === "string" ? template : opener.uri, opener.bridge);
  useEffect(() => dialog.current?.showModal(), []);
  const close = (): void => dialog.current?.close();
  return (
    <dialog ref={dialog} aria-label="Widget's modal" onClose={onClose}>
      <div className="row">
        <strong>{typeof title === "string" && title}</strong>
        <button type="button" className="quiet end" onClick={close}>
          Close
        </button>
      </div>
      {failure && <p className="mistake">{failure}</p>}
      {page && (
        <Frame
          key={page.uri}
          title="Modal"
          page={page}
          height={height}
          scene={{ ...scene, modal: fieldsOf(params) ?? {} }}
          actions={{ ...actions, close, resize: (pixels) => setHeight(Number(pixels) || height) }}
        />
      )}
    </dialog>
  );
}
