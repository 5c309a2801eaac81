import { type DOMAttributes, type MouseEvent, useRef } from "react";
import { type Camera, type Point, pan, zoomBy } from "./geometry.js";

const KEY_STEP = 80;
const KEYS: Record<string, (camera: Camera) => Camera> = {
  ArrowLeft: (camera) => pan(camera, -KEY_STEP, 0),
  ArrowRight: (camera) => pan(camera, KEY_STEP, 0),
  ArrowUp: (camera) => pan(camera, 0, -KEY_STEP),
  ArrowDown: (camera) => pan(camera, 0, KEY_STEP),
  "+": (camera) => zoomBy(camera, 1),
  "=": (camera) => zoomBy(camera, 1),
  "-": (camera) => zoomBy(camera, -1),
};

function spotOf({ clientX, clientY, currentTarget }: MouseEvent): Point {
  const { left, top, width, height } = currentTarget.getBoundingClientRect();
  return { x: clientX - left - width / 2, y: clientY - top - height / 2 };
}

const onControl = ({ target }: MouseEvent): boolean => target instanceof Element && !!target.closest("button, a");

/** Drag, pinch, double click and keys. The wheel is left to scroll the conversation. */
export function useGestures(move: (change: (camera: Camera) => Camera) => void): DOMAttributes<HTMLElement> {
  const pointers = useRef(new Map<number, Point>()).current;
  const pinchedFrom = useRef<number>(undefined);
  return {
    onKeyDown(event) {
      const change = KEYS[event.key];
      if (!change || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      // A focused marker may leave the view.
      event.currentTarget.focus();
      move(change);
    },
    onDoubleClick(event) {
      const spot = spotOf(event);
      if (!onControl(event)) move((camera) => zoomBy(camera, 1, spot));
    },
    onPointerDown(event) {
      if (event.button !== 0 || onControl(event)) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, spotOf(event));
    },
    onPointerMove(event) {
      const from = pointers.get(event.pointerId);
      if (!from) return;
      const to = spotOf(event);
      pointers.set(event.pointerId, to);
      const [a, b] = pointers.values();
      if (!a || !b) return move((camera) => pan(camera, from.x - to.x, from.y - to.y));
      const apart = Math.max(1, Math.hypot(a.x - b.x, a.y - b.y));
      pinchedFrom.current ??= apart;
      const steps = Math.round(Math.log2(apart / pinchedFrom.current));
      pinchedFrom.current *= 2 ** steps;
      if (steps) move((camera) => zoomBy(camera, steps, { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 }));
    },
    onLostPointerCapture(event) {
      pointers.delete(event.pointerId);
      pinchedFrom.current = undefined;
    },
  };
}
