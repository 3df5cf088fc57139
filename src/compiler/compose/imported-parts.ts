import { isDeepStrictEqual } from 'node:util';
import type { TemplateDefinition } from '../../dsl/definitions/definitions.js';
import type { Origin } from '../../dsl/origin.js';
import type { Tree } from '../../dsl/tree/tree.js';
import type { Problem } from '../../support/errors.js';
import type { JsonMap, Path } from '../../support/values.js';

/** A child template that is written inside its parent's file. */
export interface EmbeddedChild {
  readonly definition: TemplateDefinition;
  /** Where it stands in its parent, and what is written there. */
  readonly path: Path;
  readonly written: JsonMap;
}

/** What a JSON or YAML template brings besides its body. */
export interface ImportedParts {
  readonly warnings: readonly Problem[];
  /** By the logical name of the stack resource. */
  readonly children: ReadonlyMap<string, EmbeddedChild>;
}

export interface ImportedTemplate extends TemplateDefinition {
  readonly imported: ImportedParts;
}

export function importedPartsOf(definition: TemplateDefinition): ImportedParts {
  return (definition as Partial<ImportedTemplate>).imported ?? { warnings: [], children: new Map() };
}

/**
 * Puts an embedded child in its parent as data, which later layers may read and edit. Call the result after they have
 * run: it takes the data out again and gives true, unless a layer has edited it.
 */
export function exposeChild(tree: Tree, { path, written }: EmbeddedChild, origin: Origin): () => boolean {
  const steps = path.map((key) => ({ key, exact: true }));
  const author = { origin, exact: true };
  tree.set(steps, written, author);
  const original = tree.read(steps);
  return () => {
    const isUnchanged = isDeepStrictEqual(tree.read(steps), original);
    if (isUnchanged) tree.set(steps, undefined, author);
    return isUnchanged;
  };
}
