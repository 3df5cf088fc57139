import type { Json } from '../support/values.js';

/** One value that differs between two templates. */
export interface Difference {
  /** `''`, or `Child/Grandchild`. */
  readonly stack: string;
  /** `template` is all that is neither a resource nor an output; `parameter` is a parameter's value. */
  readonly kind: 'resource' | 'output' | 'template' | 'parameter';
  readonly id: string;
  /** A resource's type. */
  readonly type?: string;
  /** For a resource that SAM generates, the declared one that it comes from. */
  readonly generatedBy?: string;
  /** The path within the resource or output. It is empty if the whole of it differs. */
  readonly path: readonly string[];
  readonly action: 'add' | 'modify' | 'remove';
  readonly before?: Json;
  readonly after?: Json;
}
