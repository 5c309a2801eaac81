import { useEffect } from "react";
import { useHost } from "./use-host.js";

// The root element is as tall as the frame when a style says so, and a frame measured by that could never shrink.
function contentHeight(): number {
  const root = document.documentElement;
  const { height } = root.style;
  root.style.height = "max-content";
  const pixels = Math.ceil(root.getBoundingClientRect().height);
  root.style.height = height;
  return pixels;
}

/** Keeps the host's frame as tall as the content. */
export function useAutoHeight(): void {
  const host = useHost();
  useEffect(() => {
    let last = { content: -1, frame: window.innerHeight };
    function report(): void {
      const now = { content: contentHeight(), frame: window.innerHeight };
      const growth = now.content - last.content;
      // Content sized in vh grows with the frame, and reporting that would grow the frame for ever.
      const isEcho = growth === 0 || (last.content >= 0 && growth === now.frame - last.frame);
      last = now;
      if (!isEcho) host.setHeight(now.content);
    }
    const sizes = new ResizeObserver(report);
    sizes.observe(document.body);
    // A body of fixed height does not resize with its content.
    const changes = new MutationObserver(report);
    changes.observe(document.body, { childList: true, subtree: true });
    window.addEventListener("resize", report);
    report();
    return () => {
      sizes.disconnect();
      changes.disconnect();
      window.removeEventListener("resize", report);
    };
  }, [host]);
}
