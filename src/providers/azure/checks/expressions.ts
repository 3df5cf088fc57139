import { error, warning } from '../../../support/diagnostics.js';
import type { Diagnostic } from '../../../support/errors.js';
import { messageOf } from '../../../support/errors.js';
import { nearest, suggest } from '../../../support/names.js';
import { asMap, descend, isMap, type Json, type JsonMap, own } from '../../../support/values.js';
import { type Dependency, dependencyCycles, words } from '../../shared/check-helpers.js';
import { variablesOf } from '../model/evaluator/names.js';
import {
  type ArmNode,
  callOf,
  isExpression,
  keyOf,
  nodesIn,
  parse,
  print,
  tryParse,
} from '../model/expression/index.js';
import { field, sameText } from '../model/keys.js';
import { checkCall } from './calls.js';
import type { ArmView } from './view.js';
import { expressionsOf, type LocatedExpression } from './written.js';

const MEMBERS: Readonly<Record<string, readonly string[]>> = {
  resourcegroup: words('id name type location managedBy tags properties'),
  subscription: words('id subscriptionId tenantId displayName'),
};

/** Checks the syntax, functions and names of every expression. */
export function checkExpressions({ logical }: ArmView): Diagnostic[] {
  const diagnostics = checkUnclosed(logical);
  const declared = { parameters: Object.keys(asMap(field(logical, 'parameters'))), variables: variablesOf(logical) };
  const used = new Set<string>();
  const needs: Record<keyof typeof declared, Dependency[]> = { parameters: [], variables: [] };

  function checkName(section: 'parameters' | 'variables', [first]: readonly ArmNode[], at: LocatedExpression): void {
    if (section === 'parameters') used.add(first?.kind === 'string' ? first.value.toLowerCase() : '*');
    if (first?.kind !== 'string' || at.foreign) return;
    const name = declared[section].find((each) => sameText(each, first.value));
    const [owner, from = ''] = at.path;
    if (name === undefined) {
      const hint = suggest(first.value, declared[section]) ?? 'the template declares none';
      diagnostics.push(error('unknown-reference', at.path, `no ${section.slice(0, -1)} named '${first.value}'`, hint));
    } else if (owner === section && (from !== name || at.path.length === 2 || section === 'parameters')) {
      needs[section].push({ from, to: name, path: at.path });
    }
  }

  for (const written of expressionsOf(logical)) {
    let root: ArmNode;
    try {
      root = parse(written.source);
    } catch (cause) {
      // Within another template it may be a nested language's, as in a policy rule.
      const [message = '', hint] = messageOf(cause).split('\n  ');
      diagnostics.push((written.foreign ? warning : error)('expression-syntax', written.path, message, hint));
      continue;
    }
    for (const node of nodesIn(root)) {
      if (!written.foreign) diagnostics.push(...checkMember(node, written, logical));
      if (node.kind !== 'call') continue;
      const name = node.name.toLowerCase();
      if (name === 'parameters' || name === 'variables') checkName(name, node.args, written);
      const diagnostic = checkCall(node, written, logical);
      if (diagnostic) diagnostics.push(diagnostic);
    }
  }

  for (const [section, among] of Object.entries(needs)) {
    for (const { names, path } of dependencyCycles(among)) {
      diagnostics.push(error('dependency-cycle', path, `${section} are made of each other: ${names.join(' → ')}`));
    }
  }
  for (const name of used.has('*') ? [] : declared.parameters.filter((each) => !used.has(each.toLowerCase()))) {
    diagnostics.push(warning('unused-parameter', ['parameters', name], `the parameter '${name}' is never used`));
  }
  return diagnostics;
}

/** Checks a member of an object that the template spells out, or that ARM describes itself with. */
function checkMember(node: ArmNode, { path, source }: LocatedExpression, template: JsonMap): Diagnostic[] {
  const key = keyOf(node);
  if (key === undefined || !('of' in node)) return [];
  const held = variableOf(node.of, template);
  const known = isMap(held)
    ? Object.keys(held)
    : node.of.kind === 'call'
      ? own(MEMBERS, node.of.name.toLowerCase())
      : undefined;
  if (!known || known.some((each) => sameText(each, key) || sameText(each, 'copy') || isExpression(each))) return [];
  // A variable's member may be read only where it is known to be there, and ARM's own objects gain members.
  if (isMap(held) && /\bif\s*\(/i.test(source)) return [];
  const isSure = isMap(held) || nearest(key, known) !== undefined;
  return [
    (isSure ? error : warning)(
      'unknown-reference',
      path,
      `${print(node.of)} has no member '${key}'`,
      suggest(key, known),
    ),
  ];
}

/** What `variables('a').b` holds, as it is written. */
function variableOf(node: ArmNode, template: JsonMap): Json | undefined {
  if ('of' in node) return field(variableOf(node.of, template), keyOf(node) ?? '');
  const [name] = callOf(node, 'variables')?.args ?? [];
  return name?.kind === 'string' ? field(template, 'variables', name.value) : undefined;
}

/** ARM takes a string for text unless it ends in a bracket too. */
function checkUnclosed(template: JsonMap): Diagnostic[] {
  return [...descend(template)].flatMap(([path, value]) => {
    if (typeof value !== 'string' || !/^\[\w+\(.*[^\]]$/s.test(value) || !tryParse(`${value}]`)) return [];
    return [warning('expression-syntax', path, "this is text, not an expression, since it does not end in ']'")];
  });
}
