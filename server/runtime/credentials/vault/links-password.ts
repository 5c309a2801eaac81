import { GptserveError, type Limits } from "../../../base/index.js";
import { accessToken, TokenRefusal } from "../../../openapi/index.js";
import type { Link } from "./links.js";

/** Tries a name and password that were entered for a password flow, and says what is wrong if they give no token. */
export async function passwordFault(
  { goal }: Link,
  values: Record<string, string>,
  limits: Limits,
): Promise<string | undefined> {
  for (const { fields, passwordGrant } of goal.kind === "credentials" ? goal.targets : []) {
    const [username = "", password = ""] = [fields.USERNAME, fields.PASSWORD].map((field) => field && values[field]);
    if (!passwordGrant || !(username || password)) continue;
    try {
      await accessToken({ ...passwordGrant, user: { username, password } }, limits, []);
    } catch (error) {
      if (!(error instanceof GptserveError)) throw error;
      return error instanceof TokenRefusal && error.isWrongPassword ? "The name or password is wrong." : error.message;
    }
  }
  return undefined;
}
