import type { Origin } from '../../dsl/origin.js';
import type { ValueMap } from '../../dsl/values/value.js';
import type { ReadOptions } from '../../files/document.js';
import type { Numeral } from '../../support/numerals.js';
import type { Json, JsonMap, Path } from '../../support/values.js';
import type { Code } from '../neutral/code.js';

/** Reads templates that are written in a cloud's own format. */
export interface Importer {
  /** How the cloud reads YAML, where that goes beyond plain data. */
  readonly readOptions?: ReadOptions;
  recognises(document: JsonMap): boolean;
  /** What a bare number such as `8.10` becomes at this path: its text where text is wanted, and else its value. */
  settleNumeral(document: JsonMap, numeral: Numeral, path: Path): Json;
  /** Takes out the children that `print` embeds, where the cloud itself would not read them so. */
  separateChildren?(document: JsonMap): TemplateTree;
  /** The logical form, which emits as the document again. `originAt` takes a path in the document. */
  layer(document: JsonMap, originAt: (path: Path) => Origin): ImportedLayer;
  /** The statements of a body that prints as the document. `children` has the template to nest for each child that was taken out. */
  convert(document: JsonMap, verbatim: Verbatim, children: ReadonlyMap<string, Code>): Promise<Code[]>;
  /** A document with one spelling for what the cloud lets people spell in several ways. */
  comparable(document: JsonMap): JsonMap;
}

/** A template and the children that it embeds. */
export interface TemplateTree {
  /** As it is in the file. */
  readonly whole: JsonMap;
  /** The same without its children. */
  readonly document: JsonMap;
  /** By the logical name of the stack resource, each with its path in `whole`. */
  readonly children: ReadonlyMap<string, TemplateTree & { readonly path: Path }>;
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
