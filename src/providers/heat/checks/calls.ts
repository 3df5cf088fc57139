import { error, warning } from '../../../support/diagnostics.js';
import type { Diagnostic } from '../../../support/errors.js';
import { suggest } from '../../../support/names.js';
import { asList, asMap, descend, dig, isMap, type Json, own, type Path } from '../../../support/values.js';
import type { StackView } from '../../contract/checks.js';
import { OPEN_TYPES, schemaOf } from '../model/catalog.js';
import { RELEASE } from '../model/generated/types.js';
import { readParameter } from '../model/parameters.js';
import { PSEUDO_PARAMETERS } from '../model/syntax.js';
import { unknownName } from './properties.js';

const REMOVED = /^(Ref|Fn::(Select|GetAZs|Join|Split|Replace|Base64|MemberListToMap|ResourceFacade))$/;

/** Checks the functions in a template, and every name that is written by hand. */
export function checkCalls({ template }: StackView): Diagnostic[] {
  function declared(section: string, name: Json | undefined, path: Path): Diagnostic[] {
    const names = asMap(template[section]);
    if (typeof name !== 'string' || Object.hasOwn(names, name) || PSEUDO_PARAMETERS.includes(name)) return [];
    return [
      error('missing-reference', path, `no ${section.slice(0, -1)} named '${name}'`, suggest(name, Object.keys(names))),
    ];
  }

  function condition(test: Json | undefined, path: Path): Diagnostic[] {
    const { not, and = not, or: operands = and } = asMap(test);
    return [...declared('conditions', test, path), ...asList(operands).flatMap((each) => condition(each, path))];
  }

  function checkCall(name: string, args: Json, path: Path): Diagnostic[] {
    const [first, second] = asList(args);
    if (REMOVED.test(name) && String(template.heat_template_version) >= '2015-10-15') {
      return [error('invalid-function', path, `HOT has no function ${name}`, 'use t.ref, t.join or t.fn')];
    }
    if (name === 'if' && Array.isArray(args)) {
      const message = `Heat ${RELEASE} fails on an if with no second value, when its condition is false`;
      const isShort = args.length === 2 && path[0] === 'resources';
      return [...condition(first, path), ...(isShort ? [warning('short-if', path, message, 'give it one')] : [])];
    }
    if (
      name === 'list_join' &&
      asList(args)
        .slice(1)
        .flat()
        .some((item) => /number|boolean/.test(typeof item))
    ) {
      return [
        error(
          'invalid-function',
          path,
          'list_join cannot join a number or a boolean',
          'write it as text, or use t.join',
        ),
      ];
    }
    if (name === 'get_param') {
      const isShown =
        path[0] === 'outputs' && readParameter(asMap(dig(template, ['parameters', String(first)]))).secret;
      if (!isShown) return declared('parameters', first, path);
      return [warning('secret-output', path, `Heat shows the secret ${first} to whoever reads the output ${path[1]}`)];
    }
    if (name !== 'get_resource' && name !== 'get_attr') return [];
    if (path[0] === 'conditions') return [error('invalid-function', path, 'a condition cannot depend on a resource')];
    const type = String(dig(template, ['resources', String(first), 'type']));
    const known = OPEN_TYPES.test(type) ? undefined : schemaOf(type)?.attributes;
    if (!known || typeof second !== 'string' || known.includes(second)) return declared('resources', first, path);
    return [unknownName('unknown-attribute', path, `${type} has no attribute '${second}'`, second, known)];
  }

  return [...descend(template)].flatMap(([path, value]): Diagnostic[] => {
    const [section, , key] = path;
    if (section === 'conditions' && path.length === 2) return [...condition(value, path), ...calls(value, path)];
    if (section === 'parameters' || path.length < 3) return [];
    if (path.length === 3 && key === 'condition') return [...condition(value, path), ...calls(value, path)];
    if (path.length === 3 && key === 'depends_on')
      return asList(value).flatMap((name) => declared('resources', name, path));
    return calls(value, path);
  });

  function calls(value: Json, path: Path): Diagnostic[] {
    const [name, second] = isMap(value) ? Object.keys(value) : [];
    const found = name === undefined || second ? [] : checkCall(name, own(asMap(value), name) ?? null, path);
    // Heat never reads the branch that is not taken.
    return path.includes('if') ? found.map((diagnostic) => ({ ...diagnostic, severity: 'warning' })) : found;
  }
}
