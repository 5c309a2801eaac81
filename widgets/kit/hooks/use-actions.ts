import { useCallback, useMemo } from "react";
import { type Fields, fieldsOf } from "../host/result.js";
import { useHost, useHostState } from "./use-host.js";

// These run from click handlers, where nobody catches a rejection.
function wasAccepted(request: Promise<unknown> | undefined): Promise<boolean> {
  return (
    request?.then(
      (reply) => !fieldsOf(reply)?.isError,
      () => false,
    ) ?? Promise.resolve(false)
  );
}

/** Sends a message to the chat as the user. Resolves to whether the host took it. */
export function useFollowUp(): (text: string) => Promise<boolean> {
  const host = useHost();
  return useCallback((text) => wasAccepted(host.followUp(text)), [host]);
}

function webUrl(text: string): string | undefined {
  try {
    const { protocol, href } = new URL(text);
    return /^https?:$/.test(protocol) ? href : undefined;
  } catch {
    return undefined;
  }
}

/** Asks the host to open an http(s) URL. Resolves to whether it took the request. */
export function useOpenLink(): (url: string) => Promise<boolean> {
  const host = useHost();
  return useCallback(
    async (url) => {
      const href = webUrl(url);
      return href !== undefined && wasAccepted(host.openLink(href));
    },
    [host],
  );
}

/** Asks the host to remove the widget. Resolves to whether the request was sent. */
export function useClose(): () => Promise<boolean> {
  const host = useHost();
  return useCallback(() => wasAccepted(host.close()), [host]);
}

export interface Modal<Params> {
  /** Whether this page should show the modal's content. */
  readonly isOpen: boolean;
  readonly params: Params | undefined;
  open(params?: Params): Promise<void>;
  close(): Promise<void>;
}

/** ChatGPT shows a modal as a second copy of the widget, in which `isOpen` is true. Elsewhere it turns true in place. */
export function useModal<Params extends object = Fields>(): Modal<Params> {
  const host = useHost();
  const modal = useHostState("modal") ?? undefined;
  const isInPlace = useHostState("isModalInPlace");
  return useMemo(
    () => ({
      isOpen: modal !== undefined,
      params: modal as Params | undefined,
      async open(given) {
        const params = (given ?? {}) as Fields;
        if (!(await wasAccepted(host.openModal?.(params)))) host.publish({ modal: params, isModalInPlace: true });
      },
      async close() {
        if (!modal) return;
        const isClosing = !isInPlace && (await wasAccepted(host.close()));
        if (!isClosing) host.publish({ modal: null, isModalInPlace: false });
      },
    }),
    [host, modal, isInPlace],
  );
}
