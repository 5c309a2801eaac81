import type { ServerFiles } from "./files.js";

const CSS_URL = /url\(\s*(?:"([^"]*)"|'([^']*)'|([^\s"')]*))\s*\)/g;

/** Does for CSS pictures and videos' posters, which report no failure, what `retryElements` does for the rest. */
export function retryStyles(files: ServerFiles): void {
  const loads = new Map<string, Promise<boolean>>();

  async function retry(url: string, replace: (dataUrl: string) => void): Promise<void> {
    if (!files.has(url)) return;
    if (!loads.has(url)) loads.set(url, canLoad(url));
    const dataUrl = (await loads.get(url)) ? undefined : await files.dataUrl(url);
    if (dataUrl) replace(dataUrl);
  }

  /** `css` is a style attribute or a style element's text. */
  function checkCss(css: Node): void {
    for (const [written, double, single, bare] of css.nodeValue?.matchAll(CSS_URL) ?? []) {
      void retry(double ?? single ?? bare ?? "", (dataUrl) => {
        if (css.nodeValue?.includes(written)) css.nodeValue = css.nodeValue.replaceAll(written, `url("${dataUrl}")`);
      });
    }
  }

  function check(node: Node | null): void {
    if (!(node instanceof Element)) return;
    const style = node.getAttributeNode("style");
    if (style) checkCss(style);
    if (node instanceof HTMLStyleElement) node.childNodes.forEach(checkCss);
    if (node instanceof HTMLVideoElement) {
      const { poster } = node;
      void retry(poster, (dataUrl) => {
        if (node.poster === poster) node.poster = dataUrl;
      });
    }
  }

  function checkTree(root: Node): void {
    check(root);
    if (root instanceof Element) root.querySelectorAll("[style], style, video").forEach(check);
  }

  checkTree(document.documentElement);
  new MutationObserver((changes) => {
    for (const { target, addedNodes } of changes) {
      check(target instanceof Text ? target.parentNode : target);
      addedNodes.forEach(checkTree);
    }
  }).observe(document, { subtree: true, childList: true, characterData: true, attributeFilter: ["style", "poster"] });
}

/** The browser shares this load with the style's own. */
function canLoad(url: string): Promise<boolean> {
  return new Promise((resolve) => {
    Object.assign(new Image(), { onload: () => resolve(true), onerror: () => resolve(false), src: url });
  });
}
