export { bindApi } from "./api.js";
export { argumentSchemas } from "./argument-schemas.js";
export { compileApi, openDocument } from "./compile.js";
export { constraintsOf, isBinary } from "./keywords.js";
export { linkOperations } from "./links/index.js";
export * from "./links/rules.js";
export { extendedBy, looksLikeOverlay, type OverlaySource } from "./overlay.js";
export { type PackedApi, packApi, unpackApi } from "./packed.js";
export { DESCRIBE_TOOL, isShortened } from "./published-schema.js";
export { type References, Resolver } from "./references.js";
export { callOperation } from "./request.js";
export { type DeclaredResponse, type OpenDocument, type Responses, successSchemas } from "./responses.js";
export { withDiscriminatorValue } from "./schemas/choices.js";
export { type LookUpOptions, lookUpReply, lookUpSchema, replyKeyOf, undeclaredFields } from "./schemas/look-up.js";
export { replySchemas } from "./schemas/reply-types.js";
export { isCut } from "./schemas/writer.js";
export { indexOperations, type OperationSearch } from "./search.js";
export { authNeeds } from "./security/needs.js";
export { suppliedNames } from "./security/requirements.js";
export { joinScopes, nameScopes } from "./security/scopes.js";
export { accessToken, requestToken, type Token, TokenRefusal } from "./security/tokens.js";
export {
  type AuthSettings,
  type CodeGrant,
  type Grant,
  SCHEME_FIELDS,
  type Storable,
  type StoredValues,
} from "./security/types.js";
export { expand, isAuthVariable, looksSecret, markAuthVariables, variablesIn } from "./security/variables.js";
export { facetsOf, referencesIn } from "./shapes.js";
export { hasRootKey, isJson, looksLikeOpenApi, parseDocument, type Source } from "./syntax.js";
export type { Additions, Api, CallOptions, CompiledApi, CompileOptions, Operation } from "./types.js";
export { proseOf } from "./values.js";
