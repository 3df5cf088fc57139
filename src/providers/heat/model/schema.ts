import type { Scalar } from '../../../support/values.js';

export interface TypeSchema {
  /** Types that entered the catalog together share a batch. See `suffixTable`. */
  readonly batch: number;
  readonly attributes: readonly string[];
  readonly keys: Readonly<Record<string, PropertySchema>>;
}

export interface PropertySchema {
  readonly type: 'string' | 'integer' | 'number' | 'boolean' | 'list' | 'map' | 'any';
  readonly required?: true;
  /** It can change in place. A change to any other top-level property replaces the resource. */
  readonly updates?: true;
  /** Heat refuses any change to it. */
  readonly immutable?: true;
  /** Heat still accepts it, but no longer documents it. */
  readonly retired?: true;
  readonly values?: readonly Scalar[];
  readonly range?: { readonly min?: number; readonly max?: number };
  readonly length?: { readonly min?: number; readonly max?: number };
  readonly item?: PropertySchema;
  /** Absent for a map that takes any keys. */
  readonly keys?: Readonly<Record<string, PropertySchema>>;
}
