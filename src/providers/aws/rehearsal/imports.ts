import type { Adoption } from '../../contract/adoption.js';
import type { Bundle } from '../../contract/templates.js';
import { pathOf } from '../../neutral/stack-paths.js';
import type { Catalog } from '../model/catalog/spec.js';
import { routesFor } from '../model/imports/routes.js';
import { type ImportTarget, importTemplate } from '../model/imports/template.js';
import { templatesIn } from '../model/templates.js';

/** Throws for an import that CloudFormation could not make. `holds` is asked about the paths of resources. */
export function checkImports(
  imports: readonly Adoption[],
  next: Bundle,
  holds: (path: string) => boolean,
  catalog: Catalog,
): void {
  const templates = templatesIn(next.document);
  for (const [path, adoptions] of routesFor(imports, next.document, holds).explicit) {
    const target: ImportTarget = {
      before: {},
      after: templates.get(path) ?? {},
      holds: (id) => holds(pathOf(path, id)),
      parameter: () => 'same',
      resource: () => 'same',
    };
    importTemplate(target, adoptions, catalog);
  }
}
