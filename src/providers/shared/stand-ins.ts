/** A stand-in is this word and 32 hex digits: it has no character that a template would split or escape. */
export const STAND_IN_PREFIX = 'sfnsecret';
const STAND_IN = new RegExp(`${STAND_IN_PREFIX}[0-9a-f]{32}`, 'gi');

/** Whether a secret went into this text. */
export function holdsSecret(text: string): boolean {
  return text.search(STAND_IN) >= 0;
}

export function isStandIn(text: string): boolean {
  return text.match(STAND_IN)?.[0] === text;
}

export function replaceStandIns(text: string, mask: string): string {
  return text.replace(STAND_IN, mask);
}
