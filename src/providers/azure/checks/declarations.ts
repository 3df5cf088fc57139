import { show } from '../../../dsl/definitions/options.js';
import { error, warning } from '../../../support/diagnostics.js';
import type { Diagnostic } from '../../../support/errors.js';
import { suggest } from '../../../support/names.js';
import { asMap, descend, isMap, type JsonMap, type Path } from '../../../support/values.js';
import { violatedConstraint } from '../../neutral/constraints.js';
import { checkKind, words } from '../../shared/check-helpers.js';
import { exposedSecrets } from '../model/exposed-secrets.js';
import { isExpression } from '../model/expression/index.js';
import { field, sameText, spellingOf } from '../model/keys.js';
import { armType, hasComputedDefault, parametersOf } from '../model/parameters.js';
import { ValueTypes } from '../model/value-types.js';
import { unknownKeys } from './unknown-keys.js';
import type { ArmView } from './view.js';

const TYPES = words('string securestring int bool object secureObject array');
const SECTIONS = words(`$schema languageVersion contentVersion apiProfile metadata definitions parameters variables
  functions resources outputs imports extensions`);
const CONSTRAINTS = words(`type $ref metadata allowedValues minValue maxValue minLength maxLength nullable properties
  additionalProperties discriminator items prefixItems sealed validate`);

/** Checks a template's sections, parameters and outputs. */
export function checkDeclarations(view: ArmView): Diagnostic[] {
  const { logical } = view;
  const diagnostics = unknownKeys(logical, [], SECTIONS, 'a template');
  for (const key of ['$schema', 'contentVersion', 'resources']) {
    if (field(logical, key) === undefined) diagnostics.push(error('required-key', [], `the template has no ${key}`));
  }
  const version = field(logical, 'contentVersion');
  if (version !== undefined && !/^\d+(\.\d+){3}$/.test(String(version))) {
    const message = `contentVersion is ${show(version)}`;
    diagnostics.push(warning('invalid-value', ['contentVersion'], message, 'write four numbers, such as 1.0.0.0'));
  }
  for (const section of ['parameters', 'variables', 'outputs']) {
    const names = Object.keys(asMap(field(logical, section)));
    for (const name of names) {
      const first = names.find((each) => sameText(each, name));
      const message = `ARM ignores case, so the ${section} ${first} and ${name} are one`;
      if (first !== name) diagnostics.push(error('duplicate-name', [section, name], message, 'rename one'));
    }
  }
  const exposed = exposedSecrets(logical).map(({ name, message, hint }) =>
    warning('exposed-secret', ['outputs', name, 'value'], message, hint),
  );
  return [...diagnostics, ...checkParameters(view), ...checkOutputs(view), ...exposed];
}

function checkParameters({ logical, stack, handed }: ArmView): Diagnostic[] {
  const infos = parametersOf(logical);
  return Object.entries(asMap(field(logical, 'parameters'))).flatMap(([name, declaration]) => {
    const path = ['parameters', name];
    const what = `the parameter ${name}`;
    const diagnostics = checkDeclaration(logical, path, what, ['defaultValue']);
    const value = field(declaration, 'defaultValue');
    const info = infos[name];
    if (value === undefined || value === null || isExpression(value) || !info) return diagnostics;

    const written = asMap(field(stack.body, ...path));
    const at = [...path, spellingOf(written, 'defaultValue') ?? 'default'];
    const type = armType(field(declaration, 'type'));
    const given = new ValueTypes(logical).of(value)?.type;
    const violated = hasComputedDefault(logical, name) ? undefined : violatedConstraint(info.default ?? value, info);
    const demand = type && given !== type ? `must be of the type ${type}` : violated;
    const isOverridden = isExpression(handed) || field(handed, name) !== undefined;
    if (demand !== undefined && !isOverridden)
      diagnostics.push(error('parameter-default', at, `the default of ${name} ${demand}`));
    if (
      info.secret &&
      [...descend(value)].some(([, part]) => typeof part === 'string' && part && !isExpression(part))
    ) {
      const hint = 'anyone who can read the deployment can read its template: give the value when you deploy';
      diagnostics.push(warning('exposed-secret', at, `the secret ${name} has a default`, hint));
    }
    return diagnostics;
  });
}

function checkOutputs({ logical, whole }: ArmView): Diagnostic[] {
  const types = new ValueTypes(whole);
  return Object.entries(asMap(field(logical, 'outputs'))).flatMap(([name, declaration]) => {
    const path = ['outputs', name];
    const what = `the output ${name}`;
    const diagnostics = checkDeclaration(logical, path, what, ['value', 'copy', 'condition']);
    const [value, type] = [field(declaration, 'value'), field(declaration, 'type')];
    if (isMap(declaration) && value === undefined && field(declaration, 'copy') === undefined) {
      diagnostics.push(error('required-key', path, `${what} has no value`));
    }
    const given = types.of(value);
    if (given && armType(type) && given.type !== armType(type)) {
      const message = `${what} is declared as ${type}, and its value is of the type ${given.type}`;
      // The type of an expression is inferred, and may be wrong.
      diagnostics.push((isExpression(value) ? warning : error)('output-type', [...path, 'value'], message));
    }
    return diagnostics;
  });
}

function checkDeclaration(template: JsonMap, path: Path, what: string, own: readonly string[]): Diagnostic[] {
  const declaration = field(template, ...path);
  if (!isMap(declaration)) return [error('invalid-value', path, `${what} must be an object`)];
  const diagnostics = unknownKeys(declaration, path, [...own, ...CONSTRAINTS], what);
  diagnostics.push(...checkKind(field(declaration, 'allowedValues'), [], [...path, 'allowedValues']));
  const type = field(declaration, 'type');
  // From language version 2.0, a declaration without a type takes any value.
  if (type === undefined && declaration.$ref === undefined && field(template, 'languageVersion') === undefined)
    diagnostics.push(error('required-key', path, `${what} has no type`));
  if (type !== undefined && !TYPES.some((each) => sameText(type, each))) {
    const message = `${what} has the unknown type ${show(type)}`;
    diagnostics.push(error('invalid-type', [...path, 'type'], message, suggest(String(type), TYPES)));
  }
  return diagnostics;
}
