import type { Place } from '../../../support/errors.js';
import type { Json } from '../../../support/values.js';

/** What one lookup gave. */
export type Answer =
  | { readonly value: Json; readonly secret: boolean; readonly isStandIn?: boolean }
  /** `missing`: the cloud has no value of that name. */
  | { readonly failure: string; readonly hint?: string; readonly thrownAt?: Place; readonly missing?: boolean };
