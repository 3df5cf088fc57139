import type { Identifier } from '../../dsl/dialect/dialect.js';
import type { Origin } from '../../dsl/origin.js';
import type { Place } from '../../support/errors.js';

/** What `t.adopt` says of one resource of a template. */
export interface AdoptedResource {
  /** As `Dialect.adopt` gave it. */
  readonly identifier: Identifier;
  /** The call of `t.adopt`. */
  readonly origin: Origin;
}

/** A resource that exists already. A driver imports it, unless its stack holds a resource of that logical name. */
export interface Adoption {
  /** `''`, or `Child/Grandchild`. */
  readonly stack: string;
  readonly id: string;
  readonly type: string;
  readonly identifier: Identifier;
  /** The call of `t.adopt`, for errors. */
  readonly place?: Place;
}
