// What the local location has in place of the values that only a cloud could give.
import { sha256 } from '../../../../support/sha256.js';
import type { Json } from '../../../../support/values.js';
import { isSecret } from '../../../../values/marks.js';
import { holdsLookupStandIn, UNKNOWN_TEXT } from '../../../../values/stand-ins.js';

export const REGION = 'us-east-1';
export const ACCOUNT = '123456789012';

export function hex(...parts: readonly (Json | undefined)[]): string {
  return sha256(JSON.stringify(parts));
}

/** Stands for a value whose form is not known. It may be used as text or as a list of any length. */
export function unknown(...from: readonly (Json | undefined)[]): string {
  return `unknown-${hex(...from).slice(0, 12)}`;
}

export function isUnknown(value: Json | undefined): boolean {
  return JSON.stringify(value ?? null).search(UNKNOWN_TEXT) >= 0 || holdsLookupStandIn(value);
}

/** Whether the true value, and so its length and its parts, cannot be seen. */
export function isOpaque(value: Json | undefined): boolean {
  return isUnknown(value) || isSecret(value);
}

/** The same text for the same value, whatever the order of its keys and whether its numbers are quoted. */
export function fingerprint(value: unknown): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(String(value));
  return `{${Object.entries(value)
    .map(([key, item]) => `${key}:${fingerprint(item)}`)
    .sort()}}`;
}
