import { distance } from 'fastest-levenshtein';
import { error, warning } from '../../../support/diagnostics.js';
import type { Diagnostic } from '../../../support/errors.js';
import { nearest, suggest } from '../../../support/names.js';
import { asList, asMap, descend, type JsonMap, type Path } from '../../../support/values.js';
import { type ArmCall, callOf, embed, isExpression, print } from '../model/expression/index.js';
import { field, sameText } from '../model/keys.js';
import { readsState, SIGNATURES, signatureOf } from '../model/signatures.js';
import { ValueTypes } from '../model/value-types.js';
import type { LocatedExpression } from './written.js';

/** The keys of a resource that ARM works out before it deploys any. */
const EARLY_KEYS = ['name', 'type', 'apiVersion', 'location', 'condition', 'copy', 'dependsOn', 'scope'];

/** The first thing that is wrong with a call of a function. */
export function checkCall(call: ArmCall, written: LocatedExpression, template: JsonMap): Diagnostic | undefined {
  const diagnostic = checkSignature(call, written, template);
  if (diagnostic || written.foreign) return diagnostic;
  return checkPlace(call, written) ?? checkTypes(call, written, template) ?? checkLiterals(call, written, template);
}

function checkSignature(
  { name, args }: ArmCall,
  { path, foreign }: LocatedExpression,
  template: JsonMap,
): Diagnostic | undefined {
  const bounds = name.includes('.') ? ownFunctions(template).get(name.toLowerCase()) : signatureOf(name);
  if (bounds) {
    const { least, most } = bounds;
    if (args.length >= least && args.length <= most) return undefined;
    const wanted = least === most ? `${least}` : most === Infinity ? `at least ${least}` : `${least} to ${most}`;
    const noun = /(^|least )1$/.test(wanted) ? 'argument' : 'arguments';
    return error('function-arguments', path, `${name}() takes ${wanted} ${noun}, and is given ${args.length}`);
  }
  if (foreign) return undefined;
  const message = `no function named '${name}'`;
  if (name.includes('.')) return error('unknown-function', path, message, suggest(name, ownFunctions(template).keys()));
  const match = nearest(
    name,
    SIGNATURES.map((each) => each.name),
  );
  // ARM gains functions, so only a name that is a slip away from a known one is taken for wrong.
  const isNear = match !== undefined && name.length > 4 && distance(name.toLowerCase(), match.toLowerCase()) <= 2;
  if (isNear) return error('unknown-function', path, message, `did you mean '${match}'?`);
  return warning('unknown-function', path, `${message} is known`, match && `did you mean '${match}'?`);
}

function ownFunctions(template: JsonMap): Map<string, { least: number; most: number }> {
  const entries = asList(field(template, 'functions')).flatMap((group) =>
    Object.entries(asMap(field(group, 'members'))).map(([name, member]) => {
      const count = asList(field(member, 'parameters')).length;
      return [`${field(group, 'namespace')}.${name}`.toLowerCase(), { least: count, most: count }] as const;
    }),
  );
  return new Map(entries);
}

/** Some functions work only in some parts of a template. */
function checkPlace({ name }: ArmCall, { path, looped }: LocatedExpression): Diagnostic | undefined {
  const section = path[0]?.toLowerCase();
  const refuse = (where: string, hint: string): Diagnostic =>
    error('misplaced-function', path, `${name}() cannot be used ${where}`, hint);
  if (/^(utcNow|newGuid)$/i.test(name) && section !== 'parameters') {
    return refuse("outside a parameter's default", 'make it the default of a parameter, and refer to that');
  }
  if (sameText(name, 'variables') && section === 'parameters')
    return refuse("in a parameter's default", 'write the value out');
  if (sameText(name, 'copyIndex') && !looped) return refuse('outside a copy loop', 'give the resource a `copy`');
  if (!readsState(name)) return undefined;
  const hint = "it reads a deployed resource, so it belongs in a resource's properties or in an output";
  if (section === 'parameters' || section === 'variables') return refuse(`in ${section}`, hint);
  return isEarly(path) ? refuse(`in a resource's ${path[2]}`, hint) : undefined;
}

function isEarly([section, , key = '']: Path): boolean {
  return section === 'resources' && EARLY_KEYS.some((each) => sameText(key, each));
}

/** ARM converts nothing. Only the types of literals and parameters are sure. */
function checkTypes({ name, args }: ArmCall, { path }: LocatedExpression, template: JsonMap): Diagnostic | undefined {
  const wanted = /^(add|sub|mul|div|mod|range)$/i.test(name)
    ? 'int'
    : /^(and|or|not|if)$/i.test(name)
      ? 'bool'
      : undefined;
  if (wanted === undefined) return undefined;
  for (const arg of sameText(name, 'if') ? args.slice(0, 1) : args) {
    const isSure = arg.kind === 'string' || arg.kind === 'number' || callOf(arg, 'parameters');
    const given = isSure ? new ValueTypes(template).of(embed(arg))?.type : undefined;
    if (given === undefined || given === wanted) continue;
    const message = `${name}() takes the type ${wanted}, and ${print(arg)} is of the type ${given}`;
    return error('function-arguments', path, message, `convert it with ${wanted}()`);
  }
  return undefined;
}

/** Checks a literal argument against the other arguments or the template, as for the pattern of `format`. */
function checkLiterals(
  { name, args }: ArmCall,
  { path }: LocatedExpression,
  template: JsonMap,
): Diagnostic | undefined {
  const texts = args.map((arg) => (arg.kind === 'string' ? arg.value : undefined));
  const [first] = texts;
  if (sameText(name, 'format') && first !== undefined) {
    const unfilled = [...first.matchAll(/\{\{|\{(\d+)[^{}]*\}/g)].find(([, index]) => Number(index) >= args.length - 1);
    return unfilled && error('function-arguments', path, `format() is given no value for ${unfilled[0]}`);
  }
  if (sameText(name, 'copyIndex') && first !== undefined) {
    const loops = loopsIn(template);
    if (loops.some((loop) => sameText(loop, first) || isExpression(loop))) return undefined;
    return error('unknown-reference', path, `no copy loop named '${first}'`, suggest(first, loops));
  }
  const start = sameText(name, 'resourceId') ? texts.findIndex((text) => /^\w+(\.\w+)+\//.test(text ?? '')) : -1;
  const levels = (texts[start] ?? '').split('/').filter(Boolean).length - 1;
  const names = texts.slice(start + 1);
  if (names.length >= levels) return undefined;
  const message = `the ID of a ${texts[start]} needs ${levels} names, and is given ${names.length}`;
  return (names.every((text) => text?.includes('/') === false) ? error : warning)('function-arguments', path, message);
}

function loopsIn(template: JsonMap): string[] {
  return [...descend(template)]
    .flatMap(([path, value]) => (sameText(path.at(-1), 'copy') ? asList(value) : []))
    .map((loop) => String(field(loop, 'name')));
}
