// The app that wrote the stores, and how it is served.
import { folder } from "../../support/files.js";
import { rpc } from "../wire.js";

export const ACCOUNT = { user: "reader", password: "reader's password" };
export const FLAGS = ["--auth", "oauth", "--public-url", "https://bakery.example", "--run-lease", "3"];
const CENTURY = String(100 * 365 * 86_400);
export const ENV = {
  GPTSERVE_SECRET_KEY: "the-key-of-the-stored-fixture",
  GPTSERVE_RUN_EXPIRY: CENTURY,
  GPTSERVE_CHAT_EXPIRY: CENTURY,
  GPTSERVE_REFRESH_TOKEN_EXPIRY: CENTURY,
};

const APP = `Name: keys
Credential: github.com/gptscript-ai/credential as weather with WEATHER_KEY as env

#!/bin/sh
printf %s "$WEATHER_KEY" | od -An -tx1 | tr -d ' \\n'
---
Name: workspace

#!/bin/sh
printf %s "$GPTSCRIPT_WORKSPACE_DIR"
---
Name: note
Param: text: What to write
Metadata: background: true

#!/bin/sh
printf %s "$TEXT" > "$GPTSCRIPT_WORKSPACE_DIR/note.txt"; printf 'wrote %s' "$TEXT"
---
Name: talk
Chat: true

Talk.
---
Name: bake
Tools: knead
Metadata: background: true

Knead twice, then bake.
---
Name: knead
Param: flour: Which flour

#!/bin/sh
printf '%s by %s' "$FLOUR" "$BAKER"
`;

export const appFolder = () => folder({ "app.gpt": APP });

/** Calls tools as the holder of `token`. */
export const caller =
  (url: string, token: string) =>
  async (name: string, args = {}) =>
    (await rpc(url, "2025-11-25", "tools/call", { name, arguments: args }, { authorization: `Bearer ${token}` }))
      .result;
