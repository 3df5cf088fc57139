import type { Origin } from '../../dsl/origin.js';
import type { ValueMap } from '../../dsl/value.js';
import type { JsonMap, Path } from '../../support/values.js';
import type { Code } from '../shared/code.js';

/** Reads templates that are written in a cloud's own format. */
export interface Importer {
  recognises(document: JsonMap): boolean;
  /** Gives the bare numbers such as `8.0` at these paths the form that keeps their meaning, in place. */
  settleDecimals?(document: JsonMap, paths: readonly Path[]): void;
  /** The logical form, which emits as the document again. `originAt` takes a path in the document. */
  layer(document: JsonMap, originAt: (path: Path) => Origin): ImportedLayer;
  /** The statements of a body that prints as the document. */
  convert(document: JsonMap, verbatim: Verbatim): Promise<Code[]>;
  /** A document with one spelling for what the cloud lets people spell in several ways. */
  comparable(document: JsonMap): JsonMap;
}

export interface ImportedLayer {
  readonly body: ValueMap;
  /** The path in the document of a path in the body. The same, if absent. */
  sourcePath?(path: Path): Path;
}

/** The paths in a document that must be written as they are, since the builder's conveniences changed them. */
export interface Verbatim {
  has(path: Path): boolean;
  /** Whether it has this path or one below it. */
  touches(path: Path): boolean;
}
