import { fieldsOf, type ToolResult } from "./result.js";
import { followRun, isGoing, newRun, type Run } from "./runs.js";
import type { Host, HostState } from "./types.js";

// Links expire, so a long run's are renewed now and then.
const RENEW_MS = 10 * 60_000;

/** `workspace:a/b.png`, `workspace:./a/b.png` and `a/b.png` are one file. */
export const pathOf = (reference: string): string => reference.replace(/^(workspace:)?(\.?\/)*/, "");

/** Remembers the links in a result's `_meta`. Those of a run that was followed are known, and stay. */
export function keepLinks(host: Host, metadata: unknown, { renew }: { renew: boolean }): void {
  const given = Object.entries(fieldsOf(fieldsOf(metadata)?.["gptserve/files"]) ?? {});
  const news = Object.fromEntries(given.map(([reference, url]) => [pathOf(reference), { url: String(url) }]));
  const { links } = host.state();
  host.publish({ links: renew ? { ...links, ...news } : { ...news, ...links } });
}

// Each poll signs anew, and a new URL would load its picture again.
function withFiles(links: HostState["links"], { id, files }: Run): HostState["links"] {
  const next = { ...links };
  for (const { path, url, size } of files) {
    const known = next[path];
    const version = `${id} ${size}`;
    const isFresh = known?.version === version && Date.now() - (known.since ?? 0) < RENEW_MS;
    if (!isFresh) next[path] = { url, version, since: Date.now() };
  }
  return next;
}

/** Follows a run for a hook, and keeps the page's file links and its list of runs under way up to date. */
export async function follow(
  host: Host,
  id: string,
  { metadata, isWanted, onNews }: Parameters<typeof followRun>[2],
): Promise<ToolResult | undefined> {
  const others = (): HostState["going"] => host.state().going.filter((run) => run.id !== id);
  function tell(run: Run): void {
    const going = isGoing(run) ? [...others(), run].sort((a, b) => a.id.localeCompare(b.id)) : others();
    host.publish({ going, links: withFiles(host.state().links, run) });
    onNews(run);
  }
  const start = newRun(host, id);
  tell(start);
  const result = await followRun(host, start, { metadata, isWanted, onNews: tell });
  host.publish({ going: others() });
  keepLinks(host, result?.metadata, { renew: false });
  return result;
}
