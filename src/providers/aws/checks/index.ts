import { hasErrorAt } from '../../../support/diagnostics.js';
import type { Diagnostic } from '../../../support/errors.js';
import type { CheckOptions, CheckProgress, Checks, StackView } from '../../contract/checks.js';
import type { ProviderOptions } from '../../contract/provider.js';
import type { Catalog } from '../model/catalog/spec.js';
import { readSchemas } from '../model/catalog/third-party.js';
import { describeType, typesNamed } from './describe.js';
import { expand } from './evaluated/expanded.js';
import { StandIns } from './evaluated/stand-ins.js';
import { optionsForChild, wiredScenarios } from './evaluated/wiring.js';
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
import { checkSam } from './rules/sam.js';
import { checkServiceValues } from './rules/service-values.js';
import { checkStates } from './rules/states.js';
import { checkTypes } from './rules/types.js';
import { checkWrongReferences } from './rules/wrong-references.js';
import type { Scenarios } from './scenario.js';
import { grade } from './severity.js';
import { pathKey, typedValues } from './typed-values.js';
import { enrichFindings } from './validator/enrich-findings.js';
import { withoutFalseAlarms } from './validator/false-alarms.js';
import { guardRules } from './validator/guard.js';
import { askValidator, startValidator } from './validator/index.js';
import { viewOf } from './view.js';
import { checkWorking } from './working/index.js';

export function createChecks(catalog: Catalog, schemas: ProviderOptions['schemas']): Checks {
  const standIns = new StandIns(catalog);
  /** A stack is evaluated once, for its own checks and for its children's values. */
  const evaluated = new WeakMap<StackView, { options: CheckOptions; scenarios: Scenarios }>();

  function scenariosOf(view: StackView, options: CheckOptions): Scenarios {
    const known = evaluated.get(view);
    const scenarios = known?.options === options ? known.scenarios : wiredScenarios(view, options, standIns);
    evaluated.set(view, { options, scenarios });
    return scenarios;
  }

  async function validate(view: StackView, options: CheckOptions, progress?: CheckProgress): Promise<Diagnostic[]> {
    const { template } = view;
    const scenarios = scenariosOf(view, options);
    const expanded = expand(scenarios.sent.stack);
    const typed = typedValues(template, catalog);
    const evaluatedTyped = expanded.template === template ? typed : typedValues(expanded.template, catalog);
    const uses = nameUses(template);
    const subject = { view, options, scenarios, standIns, expanded, typed, evaluatedTyped, uses };
    const graded = (found: readonly Diagnostic[]): Diagnostic[] =>
      found.flatMap((diagnostic) => grade(diagnostic, scenarios, options) ?? []);

    const finished = (found: readonly Diagnostic[]): Diagnostic[] =>
      excuseMacros(found, template).map((each) => ({ ...each, path: logicalPath(each.path, view.stack) }));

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

    /** Those of our rules whose findings are left out where the validator reports the same mistake. */
    async function overlapping(): Promise<Record<'ofValues' | 'extra' | 'ofProperties', Diagnostic[]>> {
      return {
        ofValues: expanded.asWritten([
          ...checkWrongReferences(evaluatedTyped, scenarios.sent, standIns),
          ...checkServiceValues(subject),
          ...checkStates(subject),
        ]),
        extra: checkExtraRules(view),
        ofProperties: [...checkPolicies(typed), ...checkProperties(view, typed), ...checkSam(view, typed)],
      };
    }

    // The validator is asked first, so that all our rules run while it works.
    const [answer, own, working, { ofValues, extra, ofProperties }] = await Promise.all([
      askValidator(subject, schemas, progress?.waiting),
      withoutValidator(),
      checkWorking(subject),
      overlapping(),
    ]);
    const reported = expanded.asWritten(enrichFindings(withoutFalseAlarms(answer, subject), subject));
    const theirs = distinct(graded([...ofValues, ...checkTypes(view, reported, catalog)]));
    const errorPaths = new Set(theirs.filter(({ severity }) => severity === 'error').map(({ path }) => pathKey(path)));
    const ours = graded([
      ...extra.filter(({ path }) => !hasErrorAt(theirs, path)),
      ...ofProperties.filter(({ path }) => !errorPaths.has(pathKey(path))),
    ]);
    return [...finished([...theirs, ...ours]), ...own, ...finished(working)];
  }

  return {
    childPath: ['Properties', 'Stack'],
    view: (root, emitted) => viewOf(root, emitted.document, catalog),
    validate,
    warmUp: () => startValidator(schemas),
    optionsForChild: (view, id, options) =>
      optionsForChild(view, id, options, scenariosOf(view, options).sent, standIns),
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

/** SAM and loops use one written value in several resources, and both data and a pattern may show a wrong reference. */
function distinct(found: readonly Diagnostic[]): Diagnostic[] {
  const kept = new Map<string, Diagnostic>();
  for (const each of found) {
    const key = pathKey([/^(wrong-reference|E104[01])$/.test(each.rule) ? '' : each.message, ...each.path]);
    const earlier = kept.get(key);
    kept.set(key, earlier?.severity === 'warning' ? { ...earlier, severity: each.severity } : (earlier ?? each));
  }
  return [...kept.values()];
}
