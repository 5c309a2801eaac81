/** The parts of our authorization server, which need libraries that other modes never load. */
export function loadAuthority(): Promise<typeof import("./index.js")> {
  return import("./index.js");
}
