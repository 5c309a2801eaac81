import { useEffect, useState } from "react";
import type { Fields } from "../../kit/host/result.js";
import { request } from "../api.js";
import { messageOf } from "../format.js";
import type { BridgeName } from "../types.js";
import type { WidgetPage } from "./document.js";

interface Loaded {
  readonly page?: WidgetPage;
  readonly failure?: string;
}

/** Reads a widget's resource. The page before it stays until the new one has come. */
export function usePage(uri: string | undefined, bridge: BridgeName): Loaded {
  const [loaded, setLoaded] = useState<Loaded>({});
  useEffect(() => {
    if (!uri) return;
    const controller = new AbortController();
    request<{ contents: [{ text: string; _meta?: Fields }] }>("resources/read", { uri }, controller.signal)
      .then(({ contents: [{ text, _meta = {} }] }) => setLoaded({ page: { uri, bridge, html: text, meta: _meta } }))
      .catch((error: unknown) => {
        const failure = `The widget could not be read: ${messageOf(error)}`;
        if (!controller.signal.aborted) setLoaded(({ page }) => ({ page, failure }));
      });
    return () => controller.abort();
  }, [uri, bridge]);
  return loaded;
}
