import { createCipheriv, createDecipheriv, randomBytes } from "node:crypto";

const PREFIX = "v1.";
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** The result opens only for the same purpose, so a sealed value cannot be moved to another's record. */
export function encrypt(key: Buffer, text: string, purpose: string): string {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv("aes-256-gcm", key, nonce).setAAD(Buffer.from(PREFIX + purpose));
  const body = [cipher.update(text), cipher.final()];
  return PREFIX + Buffer.concat([nonce, cipher.getAuthTag(), ...body]).toString("base64url");
}

/** Undefined when the key, the purpose or any byte differs. */
export function decrypt(key: Buffer, sealed: string, purpose: string): string | undefined {
  try {
    if (!sealed.startsWith(PREFIX)) return undefined;
    const bytes = Buffer.from(sealed.slice(PREFIX.length), "base64url");
    const decipher = createDecipheriv("aes-256-gcm", key, bytes.subarray(0, NONCE_BYTES), { authTagLength: TAG_BYTES })
      .setAAD(Buffer.from(PREFIX + purpose))
      .setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
    return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()]).toString();
  } catch {
    return undefined;
  }
}
