import { join } from "node:path";
import { CHECKERS, outsidePackage } from "../../scripts/outside-packages.js";

/** The path of GitHub's REST description: 13 MB, over 1,200 operations. */
export function githubDocument(): string {
  return join(outsidePackage(CHECKERS.github), "@octokit/openapi/generated/api.github.com.json");
}
