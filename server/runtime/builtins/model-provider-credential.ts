import { GptserveError } from "../../base/index.js";
import type { Call } from "../call.js";

export function modelProviderCredential({ services, role }: Call): string {
  if (!services.policy.trusted && role !== "credential") {
    const fix = 'List it under "Credentials:".';
    throw new GptserveError("refused", "sys.model.provider.credential would reveal the model's key", { fix });
  }
  return JSON.stringify({ env: services.models.credentials(), ephemeral: true });
}
