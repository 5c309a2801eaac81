// The graph's rules, for those who apply them to one reply, or to a tool that is no operation.
export { listingOf, SEARCH_NAMES } from "./listing.js";
export { isPlural, nounOf, nounOfSchema, plainName, wordsOfName } from "./names.js";
export { type Input, type Outline, outlineOf, readOperation } from "./reading.js";
export { fieldFor, HOLDERS, hasIdentity, recordInRow, recordPath, titleField } from "./records.js";
export { rowsIn } from "./rows.js";
export { isScalar, type Shape, shapeOf } from "./shape.js";
export { PERSON } from "./suppliers.js";
export type { AddressPart, IdArgument, Links, Listing, Paging, Role } from "./types.js";
