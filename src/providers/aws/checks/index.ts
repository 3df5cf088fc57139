import type { Checks } from '../../contract/checks.js';
import type { ProviderOptions } from '../../contract/provider.js';
import { hasErrorAt } from '../../shared/check-helpers.js';
import type { Catalog } from '../model/catalog/spec.js';
import { describeType, typesNamed } from './describe.js';
import { builtInRules, guardRules } from './engine.js';
import { enrichFindings } from './enrich-findings.js';
import { checkExtraRules } from './extra-rules.js';
import { excuseMacros } from './macros.js';
import { checkMappings } from './mappings.js';
import { checkTypes } from './types.js';
import { viewOf } from './view.js';

export function createChecks(catalog: Catalog, schemas: ProviderOptions['schemas']): Checks {
  let rules: ReturnType<typeof builtInRules> | undefined;
  return {
    childPath: ['Properties', 'Stack'],
    view: (root, emitted) => viewOf(root, emitted.document, catalog),
    async validate(view, { region }) {
      rules ??= builtInRules(schemas);
      const diagnostics = checkTypes(view, enrichFindings(view, (await rules)(view, region), catalog), catalog);
      const gaps = checkExtraRules(view).filter(({ path }) => !hasErrorAt(diagnostics, path));
      return excuseMacros([...diagnostics, ...gaps, ...checkMappings(view)], view.template);
    },
    policies: { extension: '.guard', load: guardRules },
    types: () => catalog.types().map((type) => ({ type, dynamic: catalog.shortName(type) })),
    typesNamed: (name) => typesNamed(name, catalog),
    describe: (type) => describeType(type, catalog),
  };
}
