import { hasIdentity, type Listing, listingOf, type Outline, rowsIn, wordsOfName } from "../../openapi/index.js";

/** The list that a read-only tool without a path gives, by its output schema, its paging or its name. */
export function guessListing(name: string, outline: Outline): Listing | undefined {
  const { reply } = outline;
  const rows = hasIdentity(reply) ? undefined : rowsIn(reply);
  const listing = listingOf(outline, rows);
  const isSaid = listing.paging || wordsOfName(name).some((word) => word === "list" || word === "search");
  return reply.isList || (isSaid && (rows || !reply.hasFields)) ? listing : undefined;
}
