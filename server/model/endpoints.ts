import { GptserveError } from "../base/index.js";
import type { ModelApi } from "./types.js";

export type Variables = Readonly<Record<string, string | undefined>>;

export interface Endpoint {
  readonly baseUrl: string;
  readonly apiKey?: string;
  /** The variable that holds the key, for error messages. */
  readonly keyVariable?: string;
  readonly headers?: Readonly<Record<string, string | undefined>>;
  /** Azure's v1 API has no version, and takes the deployment as the model's name and not in the path. */
  readonly azure?: { readonly version?: string; readonly deployment?: string };
}

const WEB_URL = /^https?:\/\//i;
const OPENAI_URL = /^https:\/\/(?:\w+\.)?api\.openai\.com(?:[:/]|$)/i;
const AZURE_URL = /^https:\/\/[\w.-]+\.azure\.(?:com|us|cn)\//i;
const V1_PATH = /\/openai\/v1\/?$/;

export function splitModelName(name: string): { model: string; provider?: string } {
  const [model = "", provider] = name.trim().split(/\sfrom\s(.*)/s, 2);
  return { model: model.trim(), provider: provider?.trim() };
}

/** The reference in `MODEL from PROVIDER`, if PROVIDER is a tool and not an API's URL. */
export function providerToolOf(name: string): string | undefined {
  const { provider } = splitModelName(name);
  return provider && WEB_URL.test(provider) && !provider.endsWith(".gpt") ? undefined : provider;
}

/** The endpoint for models that name no provider, if one is configured. */
export function defaultEndpoint(env: Variables): Endpoint | undefined {
  const type = env.OPENAI_API_TYPE?.toUpperCase() ?? "";
  const isAzure = type.startsWith("AZURE");
  // Azure's own pair is taken whole, so that neither service is sent the other's key.
  const ownPair = env.AZURE_OPENAI_ENDPOINT && !env.OPENAI_BASE_URL && (isAzure || !env.OPENAI_API_KEY);
  const keyVariable = ownPair && (env.AZURE_OPENAI_API_KEY || !isAzure) ? "AZURE_OPENAI_API_KEY" : "OPENAI_API_KEY";
  const apiKey = env[keyVariable]?.trim();
  const baseUrl = (ownPair ? env.AZURE_OPENAI_ENDPOINT : env.OPENAI_BASE_URL)?.trim();
  if (!baseUrl && (isAzure || !apiKey)) return undefined;
  if (baseUrl && (isAzure || ownPair)) {
    const deployment = env.OPENAI_AZURE_DEPLOYMENT;
    const headers = type === "AZURE_AD" ? bearer(apiKey) : { "api-key": apiKey };
    if (V1_PATH.test(baseUrl)) return { baseUrl, apiKey, keyVariable, headers, azure: { deployment } };
    const azure = { version: env.OPENAI_API_VERSION || "2024-10-21", deployment };
    return { baseUrl: baseUrl.replace(/(?:\/openai)?\/?$/, "/openai"), apiKey, keyVariable, headers, azure };
  }
  const headers = {
    ...bearer(apiKey),
    "openai-organization": env.OPENAI_ORG_ID,
    "openai-project": env.OPENAI_PROJECT_ID,
  };
  return { baseUrl: baseUrl || "https://api.openai.com/v1", apiKey, keyVariable, headers };
}

/** A provider's URL gets the key that is named after its host, and no other. */
export function urlEndpoint(baseUrl: string, env: Variables): Endpoint {
  const keyVariable = `GPTSCRIPT_PROVIDER_${hostOf(baseUrl).replace(/\W/g, "_").toUpperCase()}_API_KEY`;
  const apiKey = env[keyVariable]?.trim();
  return { baseUrl, apiKey, keyVariable, headers: bearer(apiKey) };
}

export function hostOf(baseUrl: string): string {
  if (WEB_URL.test(baseUrl) && URL.canParse(baseUrl)) return new URL(baseUrl).hostname;
  throw new GptserveError("invalid", "the model's address is not an http or https URL", {
    fix: 'Write OPENAI_BASE_URL, or the URL after "from", like http://localhost:11434/v1.',
  });
}

export function isOpenAi({ baseUrl }: Endpoint): boolean {
  return OPENAI_URL.test(baseUrl);
}

/** The API to try first. The path alone does not tell Azure, as Groq's base ends in the same way. */
export function usualApi(endpoint: Endpoint): ModelApi {
  const { baseUrl, azure } = endpoint;
  const isAzureV1 = V1_PATH.test(baseUrl) && (azure || AZURE_URL.test(baseUrl));
  return isAzureV1 || isOpenAi(endpoint) ? "responses" : "chat";
}

export function modelPath(endpoint: Endpoint, api: ModelApi, model: string): string {
  // Azure's dated versions have the Responses API only as a preview, so it is asked at v1 of the same resource.
  if (api === "responses") return endpoint.azure?.version ? "/v1/responses" : "/responses";
  return pathUnder(endpoint, deploymentOf(endpoint, model), "/chat/completions");
}

export function pathUnder({ azure }: Endpoint, deployment: string, path: string): string {
  return azure?.version ? `/deployments/${encodeURIComponent(deployment)}${path}` : path;
}

/** The name by which the endpoint knows a model. */
export function deploymentOf({ azure }: Endpoint, model: string): string {
  return azure ? azure.deployment || model.replace("gpt-3.5", "gpt-35") : model;
}

function bearer(apiKey: string | undefined): Endpoint["headers"] {
  return apiKey ? { authorization: `Bearer ${apiKey}` } : {};
}
