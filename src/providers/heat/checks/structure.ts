import { show } from '../../../dsl/definitions/options.js';
import { error, warning } from '../../../support/diagnostics.js';
import type { Diagnostic } from '../../../support/errors.js';
import { asList, asMap, type Json, type JsonMap, type Path } from '../../../support/values.js';
import type { StackView, ViewedResource } from '../../contract/checks.js';
import { violatedConstraint } from '../../neutral/constraints.js';
import { cycleError, dependenciesIn, dependencyCycles, didYouMean, words } from '../../shared/check-helpers.js';
import { PARAMETER_KEYS, readParameter } from '../model/parameters.js';
import { isTemplateFile, RESOURCE_KEYS, SECTIONS } from '../model/syntax.js';

/** The types of parameter that each constraint applies to. */
const CONSTRAINED: Readonly<Record<string, RegExp>> = {
  range: /number/,
  modulo: /number/,
  length: /string|list|json/,
  allowed_pattern: /string/,
  allowed_values: /string|number|boolean|list/,
};

export function checkStructure(view: StackView): Diagnostic[] {
  const { template } = view;
  const each = (section: string, check: (declaration: JsonMap, path: Path) => Diagnostic[]): Diagnostic[] =>
    Object.entries(asMap(template[section])).flatMap(([name, value]) => check(asMap(value), [section, name]));
  // A cycle that passes through a condition may never close.
  const isSure = (names: readonly string[]): boolean =>
    !view.resources.some(({ name, body }) => names.includes(name) && /"(if|condition)":/.test(JSON.stringify(body)));
  return [
    ...unknownKeys(template, `${SECTIONS} mappings`, [], 'a section of a Heat template'),
    ...each('parameters', checkParameter),
    ...view.resources.flatMap((resource) => checkResource(resource, view)),
    ...each('outputs', (output, path) =>
      output.value === undefined ? [error('missing-value', path, `the output ${path[1]} has no value`)] : [],
    ),
    ...dependencyCycles(dependenciesIn(view, 'resources')).map(
      ({ names, path }): Diagnostic => ({ ...cycleError(names, path), severity: isSure(names) ? 'error' : 'warning' }),
    ),
    ...checkLimits(view),
  ];
}

function unknownKeys(map: JsonMap, known: string, path: Path, what: string): Diagnostic[] {
  return Object.keys(map)
    .filter((key) => !words(known).includes(key))
    .map((key) => error('unknown-key', [...path, key], `'${key}' is not ${what}`, didYouMean(key, words(known))));
}

function checkParameter(declaration: JsonMap, path: Path): Diagnostic[] {
  const info = readParameter(declaration);
  const misfits = asList(declaration.constraints)
    .flatMap((constraint) => Object.keys(asMap(constraint)))
    .filter((key) => Object.hasOwn(CONSTRAINED, key) && !CONSTRAINED[key]?.test(info.type));
  const demand = info.default === undefined ? undefined : violatedConstraint(info.default, info);
  const message = `the default of ${path[1]} ${demand}${info.secret ? '' : `, and is ${show(info.default)}`}`;
  return [
    ...unknownKeys(declaration, PARAMETER_KEYS, path, 'a key of a parameter'),
    ...misfits.map((key) =>
      error('invalid-value', path, `Heat has no ${key} constraint for the ${info.type} ${path[1]}`),
    ),
    ...(demand ? [error('parameter-value', [...path, 'default'], message, info.constraintDescription)] : []),
  ];
}

function checkResource({ name, type, path, body }: ViewedResource, { template, children }: StackView): Diagnostic[] {
  const found = unknownKeys(body, `${RESOURCE_KEYS} description`, path, 'a key of a resource');
  const policy: Json | undefined = body.deletion_policy;
  if (type === '')
    found.push(error('missing-type', path, `the resource ${name} has no type`, 'declare it with t.resource'));
  if (name.includes('/')) found.push(error('invalid-name', path, `the name '${name}' cannot hold '/'`));
  if (Object.hasOwn(asMap(template.parameters), name)) {
    found.push(
      error('duplicate-name', path, `a parameter and a resource are both named ${name}`, 'rename one of them'),
    );
  }
  if (typeof policy === 'string' && !/^([Dd]elete|[Rr]etain|[Ss]napshot)$/.test(policy)) {
    const message = `deletion_policy cannot be '${policy}'`;
    found.push(error('invalid-value', [...path, 'deletion_policy'], message, 'use Delete, Retain or Snapshot'));
  }
  if (isTemplateFile(type) && !children.has(name) && !type.includes('://')) {
    found.push(
      warning('unknown-type', [...path, 'type'], `the file '${type}' is not sent to Heat`, 'nest it with t.nest'),
    );
  }
  return found;
}

/** These are Heat's defaults, which an operator may raise. */
function checkLimits({ stack, template, resources }: StackView): Diagnostic[] {
  const limits = [
    [Buffer.byteLength(JSON.stringify(template)), 524_288, 'bytes in a template', 'max_template_size'],
    [resources.length, 1000, 'resources in a stack', 'max_resources_per_stack'],
    [stack.path.length, 5, 'levels of nesting', 'max_nested_stack_depth'],
  ] as const;
  return limits
    .filter(([size, most]) => size > most)
    .map(([size, most, what, option]) =>
      warning(
        'limit',
        [],
        `Heat allows ${most} ${what} by default, and this has ${size}`,
        `an operator can raise ${option}`,
      ),
    );
}
