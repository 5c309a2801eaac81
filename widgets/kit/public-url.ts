/** The URL of a file in the app's `public/` folder. A whole URL is left as it is. */
export function publicUrl(path: string): string {
  const base = document.querySelector<HTMLMetaElement>('meta[name="gptserve-public"]')?.content;
  if (!base || /^([a-z][a-z\d+.-]*:|\/\/)/i.test(path)) return path;
  return new URL(`./${path.replace(/^\//, "")}`, base).href;
}
