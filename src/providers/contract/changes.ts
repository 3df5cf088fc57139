import type { Identifier } from '../../dsl/dialect/dialect.js';
import type { Json, JsonMap } from '../../support/values.js';

/** A resource of a deployed stack. */
export interface DeployedResource {
  readonly id: string;
  readonly type: string;
  readonly physicalId: string;
  readonly status: string;
  /** The path of its stack, from a driver that lists the resources of nested stacks with the root's. */
  readonly stack?: string;
  /** What `destroy` does with it, and with all that it nests. Absent if the template decides. */
  readonly disposal?: Change['disposal'];
}

/** What happens to a resource. With `may-replace`, only the deployment will tell whether it is replaced. */
export type ChangeAction = 'add' | 'import' | 'modify' | 'replace' | 'may-replace' | 'remove';

/** What a plan would do to one resource. */
export interface Change {
  /** `''`, or `Child/Grandchild`. */
  readonly stack: string;
  readonly id: string;
  readonly type: string;
  readonly action: ChangeAction;
  /** The names of the properties behind it. */
  readonly properties: readonly string[];
  /** The resource that a transform, such as SAM, makes this one from. */
  readonly generatedBy?: string;
  /** For an import, which existing resource it takes. */
  readonly identifier?: Identifier;
  /** The values that differ, as far as they are known. */
  readonly values?: readonly ValueChange[];
  /** What becomes of a resource that is removed or replaced. Absent if the driver cannot tell. */
  readonly disposal?: 'delete' | 'retain' | 'snapshot';
  /** Whether data is at risk, whatever its type: `true` if the driver does not know what will happen to it. */
  readonly isAtRisk?: boolean;
}

/** A changing resource's body on each side that has it. What is unknown or secret is a mark. */
export interface EvaluatedChange extends Pick<Change, 'stack' | 'id' | 'type'> {
  readonly before?: JsonMap;
  readonly after?: JsonMap;
}

/** One changed value of a resource, before and after. */
export interface ValueChange {
  /** As in `diff`: `Properties.BucketName`. */
  readonly path: string;
  readonly before?: Json;
  readonly after?: Json;
  /** The new value is not known until the stack is deployed. */
  readonly unknown?: boolean;
  /** It was changed outside the stack, so `before` is what the resource really has. */
  readonly drifted?: boolean;
  /** Whether this value replaces the resource. Absent if that is not known. */
  readonly replaces?: 'yes' | 'maybe' | 'no';
  /** The resource of the same stack whose change this one only follows from. */
  readonly causedBy?: string;
}

/** What a plan would do to one output. */
export interface OutputChange {
  /** `''`, or `Child/Grandchild`. */
  readonly stack: string;
  readonly name: string;
  readonly action: 'add' | 'modify' | 'remove';
  readonly before?: Json;
  /** While the value is `unknown`, this is what it is made from, such as `${Queue.Arn}`. */
  readonly after?: Json;
  /** The new value is not known until the stack is deployed, and may turn out the same. */
  readonly unknown?: boolean;
  /** The name that it is exported under, or was if it no longer is. */
  readonly export?: string;
  /** The name that it was exported under, if the output stays and that export goes. */
  readonly previousExport?: string;
  /** The stacks that import the old export. A cloud neither changes nor removes an export that is in use. */
  readonly importedBy?: readonly string[];
}
