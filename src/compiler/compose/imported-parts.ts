import type { TemplateDefinition } from '../../dsl/definitions.js';
import type { Problem } from '../../support/errors.js';

/** What a JSON or YAML template brings besides its body. */
export interface ImportedParts {
  readonly warnings: readonly Problem[];
  /** The children that it embeds, by the logical name of the stack resource. */
  readonly children: ReadonlyMap<string, TemplateDefinition>;
}

export interface ImportedTemplate extends TemplateDefinition {
  readonly imported: ImportedParts;
}

export function importedPartsOf(definition: TemplateDefinition): ImportedParts {
  return (definition as Partial<ImportedTemplate>).imported ?? { warnings: [], children: new Map() };
}
