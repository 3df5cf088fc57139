import { sha256 } from '../support/sha256.js';

/** A secret's stand-in is this word and 32 hex digits: it has no character that a template would split or escape. */
export const STAND_IN_PREFIX = 'sfnsecret';
const STAND_IN = new RegExp(`${STAND_IN_PREFIX}[0-9a-f]{32}`, 'gi');

/** Whether a secret went into this text. */
export function holdsStandIn(text: string): boolean {
  return text.search(STAND_IN) >= 0;
}

export function isStandIn(text: string): boolean {
  return text.match(STAND_IN)?.[0] === text;
}

/** The stand-in for what a function makes of other stand-ins. It differs whenever the inputs do. */
export function derivedStandIn(inputs: unknown): string {
  return STAND_IN_PREFIX + sha256(JSON.stringify(inputs)).slice(0, 32);
}

export function replaceStandIns(text: string, mask: string): string {
  return text.replace(STAND_IN, mask);
}

/** What a rehearsal has in place of a built-in lookup's value, such as `stand-in-for-ssm-5d41402abc4b`. */
export function lookupStandIn(map: { readonly lookup: string }): string {
  const digest = sha256(JSON.stringify(Object.entries(map).sort()));
  return `stand-in-for-${map.lookup}-${digest.slice(0, 12)}`;
}

/** Whether a lookup's stand-in went into a value, so that its type, length and parts say nothing. */
export function holdsLookupStandIn(value: unknown): boolean {
  return /stand-in-for-[a-z]+-[0-9a-f]{12}/.test(typeof value === 'string' ? value : (JSON.stringify(value) ?? ''));
}

/** What a rehearsal has in place of a value whose form only a cloud knows. */
export const UNKNOWN_TEXT: RegExp = /unknown-[0-9a-f]{12}/g;

/** Whether two rehearsed values are sure to differ. If only their unknown parts do, they may yet be the same. */
export function differInKnownParts(before: unknown, after: unknown): boolean {
  const [old, next] = [before, after].map((value) => JSON.stringify(value)?.replace(UNKNOWN_TEXT, 'unknown'));
  return old !== next;
}
