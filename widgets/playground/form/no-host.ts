import { FIRST_STATE } from "../../kit/host/context.js";
import type { Host } from "../../kit/host/types.js";

const refuse = (): Promise<never> => Promise.reject(new Error("The playground's own page has no host."));

/** The form asks its host for the locale and for uploads. The playground is not inside one, so this offers nothing. */
export const NO_HOST: Host = {
  state: () => FIRST_STATE,
  subscribe: () => () => {},
  publish() {},
  setHeight() {},
  extensions: () => refuse,
  callTool: refuse,
  saveState: refuse,
  setModelContext: refuse,
  requestDisplayMode: refuse,
  followUp: refuse,
  openLink: refuse,
  close: refuse,
};
