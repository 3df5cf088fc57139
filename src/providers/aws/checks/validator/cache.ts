// Keeps the validator's findings on disk. Findings quote the template, so each entry is encrypted with a key that is
// derived from its input: only someone who already has the whole template can read it. That also detects damage.
import { createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto';
import { readCached, today, writeCached } from '../../../../files/cache.js';
import { packageVersion } from '../../../../files/package-root.js';
import { type ValidatorInput, type ValidatorOutput, validatorVersion } from './engine.js';
import { runInChild } from './process.js';

const CIPHER = 'aes-256-gcm';
const [NONCE_BYTES, TAG_BYTES] = [12, 16];
/** The validator's rule against a password that is written out, or is held by a parameter without `NoEcho`. */
const EXPOSED_PASSWORD = 'W2501';

export interface CacheOptions {
  /** If the input holds one of these, nothing about it is stored, not even its hash. */
  readonly secrets: readonly string[];
  /** Called if the cache has no answer. */
  readonly onMiss?: () => void;
}

/** Children that are alike are checked once. */
const running = new Map<string, Promise<ValidatorOutput>>();

/** The validator's output, from the cache if it has been given this input today. Failures are never kept. */
export async function cachedOutput(input: ValidatorInput, { secrets, onMiss }: CacheOptions): Promise<ValidatorOutput> {
  // Whether a Lambda runtime is retired depends on the date.
  const day = today();
  const digest = createHash('sha512')
    .update(JSON.stringify([packageVersion(), validatorVersion(), day, input.engine, input.options]))
    .update(input.template)
    .digest();
  const [key, name] = [digest.subarray(0, 32), `findings ${digest.toString('hex', 32)}`];
  const known = decrypt(readCached(name), key);
  if (known) return known;

  onMiss?.();
  const run = running.get(name) ?? runInChild(input).finally(() => running.delete(name));
  running.set(name, run);
  const output = await run;
  if ('failure' in output || today() !== day) return output;
  const hasPassword = output.diagnostics.some(({ ruleId }) => ruleId === EXPOSED_PASSWORD);
  if (!hasPassword && !holdsAny(input, secrets)) writeCached(name, encrypt(output, key));
  return output;
}

function holdsAny({ template, options }: ValidatorInput, secrets: readonly string[]): boolean {
  const text = template + JSON.stringify(options);
  return secrets.some((secret) => text.includes(JSON.stringify(secret).slice(1, -1)));
}

function encrypt(output: ValidatorOutput, key: Buffer): Buffer {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, key, nonce);
  return Buffer.concat([nonce, cipher.update(JSON.stringify(output)), cipher.final(), cipher.getAuthTag()]);
}

function decrypt(entry: Buffer | undefined, key: Buffer): ValidatorOutput | undefined {
  if (!entry) return undefined;
  try {
    const decipher = createDecipheriv(CIPHER, key, entry.subarray(0, NONCE_BYTES), { authTagLength: TAG_BYTES });
    decipher.setAuthTag(entry.subarray(-TAG_BYTES));
    const text = Buffer.concat([decipher.update(entry.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
    return JSON.parse(text.toString());
  } catch {
    return undefined;
  }
}
