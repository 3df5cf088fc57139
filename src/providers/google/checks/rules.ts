import { show } from '../../../dsl/definitions/options.js';
import { error, warning } from '../../../support/diagnostics.js';
import type { Diagnostic } from '../../../support/errors.js';
import { suggest } from '../../../support/names.js';
import { asMap, dig, type Json, own, type Path } from '../../../support/values.js';
import type { ViewedResource } from '../../contract/checks.js';
import { violatedConstraint } from '../../neutral/constraints.js';
import {
  checkKind,
  cycleError,
  dependenciesIn,
  dependencyCycles,
  didYouMean,
  isTypo,
} from '../../shared/check-helpers.js';
import { mayFit, missingProperty } from '../../shared/service-rules.js';
import { nameRuleOf } from '../model/names.js';
import { readParameter } from '../model/parameters.js';
import { SCHEMA_TYPES } from '../model/schema.js';
import { piecesOf } from '../model/text.js';
import { familyOf, TYPES } from '../model/type-table.js';
import { requiredOf } from './services.js';
import { type GoogleView, mentionsIn } from './view.js';

/** A base type, a collection of a type provider, or a composite type. */
const TYPE_FORM = /^(\w+(\.\w+){2,}|[\w.:-]+\/[\w-]+:[\w./{}-]+)$/;
const LABEL_KEY = /^[\p{Ll}\p{Lo}][\p{Ll}\p{Lo}\p{N}_-]{0,62}$/u;
const LABEL_VALUE = /^[\p{Ll}\p{Lo}\p{N}_-]{0,63}$/u;
const RESOURCE_KEYS = ['name', 'type', 'action', 'properties', 'metadata', 'accessControl'];
const METADATA_KEYS = ['dependsOn', 'runtimePolicy', 'createPolicy', 'deletePolicy'];
const SECTIONS = ['parameters', 'resources', 'outputs', 'description', 'info', 'imports', 'metadata'];

/** Whether this is text that neither Jinja nor a reference has a part in. */
function isFixed(value: Json | undefined): value is string {
  return typeof value === 'string' && !/\{[{%]|\$\(ref\./.test(value);
}

/** The service reads only these sections, so what another holds would be lost. */
export function checkSections({ stack }: GoogleView): Diagnostic[] {
  return Object.keys(stack.body).flatMap((key) => {
    if (SECTIONS.includes(key)) return [];
    const hint = didYouMean(key, SECTIONS);
    return [(hint ? error : warning)('unknown-key', [key], `'${key}' is not a section of a template`, hint)];
  });
}

export function checkParameters({ logical, stack }: GoogleView): Diagnostic[] {
  return Object.entries(asMap(logical.parameters)).flatMap(([name, declaration]) => {
    const { type, default: value } = asMap(declaration);
    const info = readParameter(asMap(declaration));
    const diagnostics: Diagnostic[] = [];
    if (value !== undefined) {
      const demand =
        own(SCHEMA_TYPES, String(type))?.(value) === false
          ? `must be of the type ${type}`
          : violatedConstraint(value, info);
      if (demand)
        diagnostics.push(
          error('parameter-default', ['parameters', name, 'default'], `the default of ${name} ${demand}`),
        );
    }
    if (info.secret && stack.path.length === 0) {
      const message = `Deployment Manager shows the secret ${name} in the deployment's manifests`;
      diagnostics.push(
        warning('exposed-secret', ['parameters', name], message, 'pass the name of a secret, not its value'),
      );
    }
    return diagnostics;
  });
}

export function checkResources(view: GoogleView): Diagnostic[] {
  return view.resources.flatMap((resource) => {
    const { name, path, body } = resource;
    const diagnostics = Object.keys(body)
      .filter((key) => !RESOURCE_KEYS.includes(key))
      .map((key) => {
        const hint = didYouMean(key, RESOURCE_KEYS) ?? 'a property goes under `properties`';
        return error('unknown-key', [...path, key], `'${key}' is not a key of a resource`, hint);
      });
    for (const key of Object.keys(asMap(body.metadata)).filter((each) => !METADATA_KEYS.includes(each))) {
      const hint = didYouMean(key, METADATA_KEYS);
      if (hint)
        diagnostics.push(error('unknown-key', [...path, 'metadata', key], `'${key}' is not a key of metadata`, hint));
    }
    if (view.children.has(name) || body.action !== undefined) return diagnostics;
    if (body.type === undefined)
      return [...diagnostics, error('required-key', path, `the resource ${name} has no type`)];
    return [...diagnostics, ...checkType(resource), ...checkName(resource, view), ...checkProperties(resource)];
  });
}

function checkType({ type, path }: ViewedResource): Diagnostic[] {
  if (!isFixed(type) || TYPES.includes(type)) return [];
  const at = [...path, 'type'];
  if (/\.(jinja|py)$/.test(type)) {
    return [
      error(
        'invalid-type',
        at,
        `the file '${type}' is not among the deployment's imports`,
        'nest a template with t.nest',
      ),
    ];
  }
  const guess = didYouMean(type, TYPES);
  if (!TYPE_FORM.test(type)) {
    const hint = guess ?? 'write it as compute.v1.instance or gcp-types/compute-v1:instances';
    return [error('invalid-type', at, `'${type}' is not a resource type`, hint)];
  }
  if (type.includes('/')) return [];
  // The service has types that it does not document, such as other versions of those that it does.
  const isOtherVersion = TYPES.some((known) => familyOf(known) === familyOf(type));
  const isSure = !isOtherVersion && TYPES.some((known) => isTypo(type, known));
  return [(isSure ? error : warning)('unknown-type', at, `'${type}' is not a documented type`, guess)];
}

function checkName({ type, path, body, properties }: ViewedResource, { stack }: GoogleView): Diagnostic[] {
  const at: Path = properties.name === undefined ? [...path, 'name'] : [...path, 'properties', 'name'];
  const name = properties.name ?? body.name;
  const [form, words] = nameRuleOf(type) ?? [];
  if (!form || typeof name !== 'string' || /\{%|\$\(ref\./.test(name)) return [];
  const known = piecesOf(name).map((piece) => (typeof piece === 'string' ? piece : '\0'));
  if (mayFit(form, known.join('').split('\0'))) return [];
  const message = `'${name}' cannot name a ${type}`;
  if (dig(stack.body, at) !== undefined) return [error('invalid-name', at, message, `use ${words}`)];
  // The name defaults to the logical name, which is easy to overlook while a template is only rehearsed.
  return [warning('invalid-name', at, message, `set sparkleUnique: true, or give it a name of ${words}`)];
}

function checkProperties(resource: ViewedResource): Diagnostic[] {
  const { type, path, body, properties } = resource;
  if (typeof body.properties === 'string' && !isFixed(body.properties)) return [];
  const wrongKinds = checkKind(body.properties, {}, [...path, 'properties']);
  if (wrongKinds.length > 0) return wrongKinds;
  const required = Object.entries(requiredOf(type)).flatMap(([key, example]) => {
    const value = properties[key];
    if (value === undefined) return [missingProperty(key, resource)];
    return typeof value === 'string' && !isFixed(value) ? [] : checkKind(value, example, [...path, 'properties', key]);
  });
  const labels = Object.entries(asMap(properties.labels)).filter(
    ([key, value]) => (isFixed(key) && !LABEL_KEY.test(key)) || (isFixed(value) && !LABEL_VALUE.test(value)),
  );
  const hint = "keys and values take up to 63 lower-case letters, digits, '_' and '-', and a key starts with a letter";
  return [
    ...required,
    ...labels.map(([key, value]) =>
      warning(
        'invalid-label',
        [...path, 'properties', 'labels', key],
        `${key}: ${show(value)} cannot be a label`,
        hint,
      ),
    ),
  ];
}

export function checkReferences(view: GoogleView): Diagnostic[] {
  const { names } = view.deployment;
  const mayBe = (name: string): boolean =>
    names.some((other) => other === name || (/\{[{%]/.test(other) && name.startsWith(other.split(/\{[{%]/)[0] ?? '')));
  const diagnostics = mentionsIn(view.logical).flatMap(({ path, name, isWhole }) => {
    if (isFixed(name) && !mayBe(name)) {
      return [error('unknown-reference', path, `no resource has the name in '$(ref.${name}'`, suggest(name, names))];
    }
    const hint = `write it as $(ref.${name}.FIELD), or use t.attr`;
    return isWhole ? [] : [error('expression-syntax', path, `the reference to ${name} is not whole`, hint)];
  });
  const cycles = dependencyCycles(dependenciesIn(view, 'resources')).map(({ names: cycle, path }): Diagnostic => {
    // Nested stacks are flattened, so a path into a stack and out of it again is not always a cycle.
    return { ...cycleError(cycle, path), severity: cycle.some((id) => view.children.has(id)) ? 'warning' : 'error' };
  });
  return [...diagnostics, ...cycles];
}
