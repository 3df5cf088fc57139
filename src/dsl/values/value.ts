import type { Scalar } from '../../support/values.js';
import type { Expression } from './expression.js';

/** Plain data that may hold provider-neutral expressions. */
export type Value = Scalar | Expression | Value[] | ValueMap;
export interface ValueMap {
  [key: string]: Value;
}
