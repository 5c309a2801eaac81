import { useCallback, useLayoutEffect } from "react";
import { follow, keepLinks, pathOf } from "../host/follow.js";
import { type Run, runIdOf } from "../host/runs.js";
import { useHost, useHostState } from "./use-host.js";

/** Follows the run, if any, that the opening call became. The provider calls this, once for the page. */
export function useOpeningRun(): void {
  const host = useHost();
  const result = useHostState("result");
  const id = runIdOf(result?.output);
  useLayoutEffect(() => keepLinks(host, result?.metadata, { renew: true }), [host, result]);
  useLayoutEffect(() => {
    if (!id) return;
    let isWanted = true;
    let run: Run;
    function onNews(news: Run): void {
      run = news;
      host.publish({ followed: { run } });
    }
    const metadata = host.state().result?.metadata;
    void follow(host, id, { metadata, isWanted: () => isWanted, onNews }).then(
      (outcome) => outcome && host.publish({ followed: { run, result: outcome } }),
    );
    return () => {
      isWanted = false;
    };
  }, [host, id]);
}

/** Turns `workspace:PATH` into a URL that the widget may load. Undefined until a result or a run names that file. */
export function useFileUrl(): (reference: string) => string | undefined {
  const links = useHostState("links");
  return useCallback((reference) => links[pathOf(reference)]?.url, [links]);
}

/** Hides the default progress bar, for a widget that shows `run` itself. */
export function useOwnProgress(isOwn = true): void {
  const host = useHost();
  useLayoutEffect(() => {
    if (!isOwn) return;
    const count = (step: number): void => host.publish({ ownProgress: host.state().ownProgress + step });
    count(1);
    return () => count(-1);
  }, [host, isOwn]);
}
