import { flag, setting, text } from "../../core/settings/types.js";

export const TUNNEL_SETTINGS = {
  tunnel: setting(flag, "publish this server through ngrok, with the token in NGROK_AUTHTOKEN", false),
  tunnelDomain: setting(text("domain"), "your fixed ngrok domain, for --tunnel"),
  tunnelServer: setting(text("host:port"), "where --tunnel connects, for a custom ngrok agent ingress"),
};
