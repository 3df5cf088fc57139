import type { ValueMap } from '../../dsl/values/value.js';
import { asMap } from '../../support/values.js';

/** A template or resource without `metadata.sfn`, which is for `validate` and `lint`, and which some engines refuse. */
export function withoutOwnMetadata(owner: ValueMap): ValueMap {
  const { sfn, ...others } = asMap(owner.metadata);
  if (sfn === undefined) return owner;
  const { metadata: _metadata, ...rest } = owner;
  return Object.keys(others).length > 0 ? { ...rest, metadata: others } : rest;
}
