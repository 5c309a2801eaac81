import { setting, text, url } from "../../core/settings/types.js";

export const SIGN_IN_SETTINGS = {
  oauthIssuer: setting(url, "trust this authorization server's tokens, in place of our own sign-in"),
  oauthAudience: setting(text("audience"), "what that issuer's tokens are for (default: the endpoint's URL)"),
};
