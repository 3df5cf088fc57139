import type { Json } from '../support/values.js';

/** The lookups that need no configuration, with the keys that each takes beside `lookup`. */
export const BUILT_IN_LOOKUPS: Readonly<Record<string, readonly string[]>> = {
  ssm: ['name'],
  secret: ['name', 'key', 'version_stage', 'version_id'],
};

/** What a lookup is given: the map that was written as the parameter's value, and where that value is going. */
export interface LookupRequest {
  readonly lookup: string;
  /** The name that the stack is deployed under. */
  readonly stack: string;
  readonly location: string;
  readonly [key: string]: Json;
}

/** A value, or a value marked as a secret. Wrap an object that has a key `value` or `secret` of its own. */
export type LookupResult = Exclude<Json, null> | { readonly value: Exclude<Json, null>; readonly secret?: boolean };

/**
 * Gives a parameter its value when a stack is planned. It stops the command by throwing.
 *
 * @example
 * const vault: Lookup<{ name: string }> = async ({ name }) => ({ value: await readVault(name), secret: true });
 */
export type Lookup<Keys = unknown> = (request: LookupRequest & Keys) => LookupResult | Promise<LookupResult>;

/** A function, or the path or name of a module that exports one. The function may declare any keys that it needs. */
export type LookupEntry = { lookUp(request: LookupRequest): ReturnType<Lookup> }['lookUp'] | string;
