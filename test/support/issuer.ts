import { exportJWK, generateKeyPair, SignJWT } from "jose";
import { mockApi, sendJson } from "./mock-api.js";

/** An outside authorization server on loopback. Like Auth0, it writes its name with a trailing slash. */
export async function fakeIssuer() {
  const { publicKey, privateKey } = await generateKeyPair("RS256");
  const keys = [{ ...(await exportJWK(publicKey)), kid: "one", alg: "RS256" }];
  const api = await mockApi(({ url }, response) => {
    if (url === "/keys") return sendJson(response, { keys });
    sendJson(
      response,
      { issuer: `${api.url}/`, jwks_uri: `${api.url}/keys` },
      url === "/.well-known/openid-configuration" ? 200 : 404,
    );
  });
  const token = (claims: object, key = privateKey) =>
    new SignJWT({ iss: `${api.url}/`, exp: Math.floor(Date.now() / 1000) + 600, ...claims })
      .setProtectedHeader({ alg: "RS256", kid: "one" })
      .sign(key);
  return { url: api.url, token, close: api.close };
}
