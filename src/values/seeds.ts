// A local stack stores one seed for each resource, and its IDs are worked out from that seed at every plan. So that
// a correction to those rules changes no stored stack, a seed tells which version of the rules it was made for.

/** Version 1 wrote the 64 hex digits alone. */
const DIGEST_LENGTH = 64;
const CURRENT_VERSION = '03';

export function newSeed(digest: string): string {
  return digest + CURRENT_VERSION;
}

export function namingVersion(seed: string): number {
  return seed.length === DIGEST_LENGTH ? 1 : Number(seed.slice(-CURRENT_VERSION.length));
}
