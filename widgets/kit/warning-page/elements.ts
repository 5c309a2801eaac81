import type { ServerFiles } from "./files.js";

/** Gives a picture, video or sound that failed to load its file's content. It sees `error` only if that fails too. */
export function retryElements(files: ServerFiles): void {
  const passedOn = new WeakSet<Event>();

  async function retry(element: Element, url: string): Promise<void> {
    // Hides the broken-picture icon meanwhile, without touching the styles that the widget owns.
    const hiding = element.matches("img") ? element.animate({ opacity: 0 }, { fill: "forwards" }) : undefined;
    const dataUrl = await files.dataUrl(url);
    hiding?.cancel();
    if (sourceOf(element) !== url) return;
    if (dataUrl && replaceSource(element, url, dataUrl)) return;
    const error = new Event("error");
    passedOn.add(error);
    element.dispatchEvent(error);
  }

  // These events do not bubble, but capturing meets them before the widget's own handlers do.
  addEventListener(
    "error",
    (event) => {
      const { target } = event;
      if (!(target instanceof Element) || passedOn.has(event)) return;
      const url = sourceOf(target);
      if (!url || !files.has(url)) return;
      event.stopImmediatePropagation();
      void retry(target, url);
    },
    { capture: true },
  );
}

function sourceOf(element: Element): string | undefined {
  if (element instanceof HTMLImageElement) return hasChoices(element) ? element.currentSrc : element.src;
  if (element instanceof HTMLMediaElement || element instanceof HTMLSourceElement) return element.src;
  return element instanceof SVGImageElement ? element.href.baseVal : undefined;
}

function hasChoices(image: HTMLImageElement): boolean {
  return image.srcset !== "" || image.parentElement instanceof HTMLPictureElement;
}

/** False if the address is nowhere to be found. */
function replaceSource(element: Element, url: string, dataUrl: string): boolean {
  if (element instanceof HTMLImageElement && hasChoices(element)) {
    const sources = element.closest("picture")?.querySelectorAll("source") ?? [];
    const naming = [...sources, element].filter(({ srcset }) => srcset.includes(url));
    for (const choice of naming) choice.srcset = choice.srcset.replaceAll(url, dataUrl);
    if (naming.length > 0) return true;
    if (element.src !== url) return false;
  }
  if (element instanceof SVGImageElement) element.href.baseVal = dataUrl;
  else element.setAttribute("src", dataUrl);
  // A player does not notice that one of its sources has changed.
  const player = element.parentElement;
  if (element instanceof HTMLSourceElement && player instanceof HTMLMediaElement) player.load();
  return true;
}
