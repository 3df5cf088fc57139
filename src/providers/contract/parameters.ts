/** Whose regular expressions a pattern is written in. */
export type PatternSyntax = 'java' | 'python' | 'javascript';

/** Where clouds differ in how they hold a value against a parameter's constraints. */
export interface ConstraintRules {
  /** `java`, if absent. */
  readonly patternSyntax?: PatternSyntax;
  /** Allowed values are compared without their letter case. */
  readonly ignoresCase?: boolean;
  /** `minLength` and `maxLength` say nothing about a list. Otherwise they count its items. */
  readonly ignoresListLength?: boolean;
  /** The parameter has no type, so a value is sent as it is given. */
  readonly takesAnyType?: boolean;
  /** A parameter of the kind `object` takes any JSON, such as a list. */
  readonly takesAnyJson?: boolean;
  /** A list is sent as one text with commas, so its items are text too. */
  readonly listsAreText?: boolean;
  /** The most that any value may take, as UTF-8 text. */
  readonly maxBytes?: number;
  /** A text that holds this stands for a value that the cloud fills in later, so it cannot be checked. */
  readonly deferredMarker?: string;
  /** An object that has this path says where the cloud is to read the value, and is sent as it is. */
  readonly referencePath?: readonly string[];
}
