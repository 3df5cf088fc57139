import { hasErrorAt } from '../../../support/diagnostics.js';
import type { Diagnostic } from '../../../support/errors.js';
import { asMap, dig, type Json, mapValues } from '../../../support/values.js';
import type { CheckOptions, CheckProgress, Checks, StackView } from '../../contract/checks.js';
import type { ProviderOptions } from '../../contract/provider.js';
import type { Catalog } from '../model/catalog/spec.js';
import { readSchemas } from '../model/catalog/third-party.js';
import { describeType, typesNamed } from './describe.js';
import { excuseMacros } from './macros.js';
import { logicalPath } from './paths.js';
import { checkConditions } from './rules/conditions.js';
import { checkDefaults } from './rules/defaults.js';
import { checkDependencies } from './rules/dependencies.js';
import { checkExtraRules } from './rules/extra-rules.js';
import { checkMappings } from './rules/mappings.js';
import { checkPolicies } from './rules/policies.js';
import { checkProperties } from './rules/properties.js';
import { checkReferences, nameUses } from './rules/references.js';
import { checkTypes } from './rules/types.js';
import { scenariosOf } from './scenario.js';
import { grade } from './severity.js';
import { pathKey, typedValues } from './typed-values.js';
import { enrichFindings } from './validator/enrich-findings.js';
import { withoutFalseAlarms } from './validator/false-alarms.js';
import { guardRules } from './validator/guard.js';
import { askValidator, startValidator } from './validator/index.js';
import { viewOf } from './view.js';
import { checkWorking } from './working/index.js';

export function createChecks(catalog: Catalog, schemas: ProviderOptions['schemas']): Checks {
  async function validate(view: StackView, options: CheckOptions, progress?: CheckProgress): Promise<Diagnostic[]> {
    const { template } = view;
    const scenarios = scenariosOf(template, options);
    const typed = typedValues(template, catalog);
    const uses = nameUses(template);
    const subject = { view, options, scenarios, typed, uses };
    const graded = (found: readonly Diagnostic[]): Diagnostic[] =>
      found.flatMap((diagnostic) => grade(diagnostic, scenarios, options) ?? []);

    const finished = (found: readonly Diagnostic[]): Diagnostic[] =>
      excuseMacros(found, template).map((each) => ({ ...each, path: logicalPath(each.path, view.stack) }));

    /** The validator's findings, and those of ours that are left out where it reports the same mistake. */
    async function withValidator(): Promise<Diagnostic[]> {
      const answer = await askValidator(subject, schemas, progress?.waiting);
      const reported = withoutFalseAlarms(answer, subject, catalog);
      const theirs = graded(checkTypes(view, enrichFindings(reported, subject), catalog));
      const errorPaths = new Set(
        theirs.filter(({ severity }) => severity === 'error').map(({ path }) => pathKey(path)),
      );
      const ours = graded([
        ...checkExtraRules(view).filter(({ path }) => !hasErrorAt(theirs, path)),
        ...[...checkPolicies(typed), ...checkProperties(view, typed)].filter(
          ({ path }) => !errorPaths.has(pathKey(path)),
        ),
      ]);
      return finished([...theirs, ...ours]);
    }

    async function withoutValidator(): Promise<Diagnostic[]> {
      const found = finished(
        graded([
          ...checkReferences(template, uses, catalog),
          ...checkDependencies(template, uses, scenarios),
          ...checkConditions(template, uses),
          ...checkDefaults(template, options),
          ...checkMappings(scenarios),
        ]),
      );
      progress?.found(found);
      return found;
    }

    return (await Promise.all([withValidator(), withoutValidator(), checkWorking(subject).then(finished)])).flat();
  }

  return {
    childPath: ['Properties', 'Stack'],
    view: (root, emitted) => viewOf(root, emitted.document, catalog),
    validate,
    warmUp: () => startValidator(schemas),
    optionsForChild,
    policies: { extension: '.guard', load: guardRules },
    types: () => catalog.types().map((type) => ({ type, dynamic: catalog.shortName(type) })),
    typesNamed: (name) => typesNamed(name, catalog),
    describe: (type) => describeType(type, catalog),
    schemaTypes: () =>
      [...readSchemas(schemas).values()].map((spec) => ({
        ...spec,
        attributes: Object.keys(spec.attributes),
        dynamics: [catalog.shortName(spec.type), spec.type.replaceAll('::', '_')],
      })),
  };
}

function optionsForChild({ template }: StackView, id: string, options: CheckOptions): CheckOptions {
  const { sent } = scenariosOf(template, options);
  const handed = asMap(dig(template, ['Resources', id, 'Properties', 'Parameters']));
  return {
    ...options,
    parameters: mapValues(handed, (value): Json => sent.evaluate(value) ?? null),
    unused: options.unused || sent.reaches(['Resources', id]) === false,
  };
}
