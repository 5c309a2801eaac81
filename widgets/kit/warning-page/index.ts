// Importing this makes the page load its server's files through the warning page of ngrok's free plan.
// It works on the document, not in a hook, so that a widget needs no code for it.
import { retryElements } from "./elements.js";
import { ServerFiles } from "./files.js";
import { retryStyles } from "./styles.js";

// BASE/public/KEY/. There is no document where a widget's unit test imports the kit.
const publicFolder = globalThis.document?.querySelector<HTMLMetaElement>('meta[name="gptserve-public"]')?.content;

if (publicFolder) {
  const files = new ServerFiles(new URL("../..", publicFolder));
  globalThis.fetch = (input, init) => files.fetch(input, init);
  retryElements(files);
  retryStyles(files);
}
