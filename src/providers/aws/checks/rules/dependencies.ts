import { error, warning } from '../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../support/errors.js';
import { findCycles } from '../../../../support/graphs.js';
import { asList, asMap, descend, isMap, type Json, type JsonMap, own } from '../../../../support/values.js';
import { cycleError, dependencyCycles } from '../../../shared/check-helpers.js';
import { readParameter } from '../../model/parameters.js';
import { namesIn } from '../../model/references.js';
import { isDetached } from '../../model/sam/index.js';
import { type Guard, guardsAt, REGION, Scenario, type Scenarios } from '../scenario.js';
import { type NameUse, namesResource } from './references.js';

/** How many combinations of parameter values are tried for one reference. */
const MAX_SCENARIOS = 256;

/** Checks what resources need of each other: that they form no cycle, and that what is needed is created. */
export function checkDependencies(template: JsonMap, uses: readonly NameUse[], scenarios: Scenarios): Diagnostic[] {
  const resources = asMap(template.Resources);
  const needs = uses
    .filter(({ form, path }) => namesResource(form) && path[0] !== 'Metadata')
    .map((use) => ({ ...use, from: use.path[1] as string, to: use.name.split('.')[0] as string }))
    .filter(({ to }) => Object.hasOwn(resources, to));

  const waits = needs.filter(
    ({ path, from, name, to, form }) =>
      path[0] === 'Resources' &&
      !isDetached(asMap(own(resources, from)).Type, path.slice(2)) &&
      // `Ref: Api.Stage` needs the stage, and so its API. Within the API it is SAM's to place.
      !(form === 'Ref' && name !== to && from === to),
  );
  const cyclesAmong = (edges: typeof waits): Diagnostic[] =>
    dependencyCycles(edges).map(({ names, path }) => cycleError(names, path));
  // Conditions only take edges away, so they matter only if there is a cycle without them.
  const suspects = findCycles(waits).length > 0 ? waits : [];
  const certain = cyclesAmong(suspects.filter(({ path }) => scenarios.sent.reaches(path) ?? !path.includes('Fn::If')));
  const likely = certain.length > 0 ? [] : cyclesAmong(suspects.filter(({ path }) => scenarios.assumed.reaches(path)));

  const examples = new Map<string, Diagnostic['hint']>();
  const absent = needs.flatMap(({ path, to, form }) => {
    const { Condition: condition } = asMap(resources[to]);
    if (typeof condition !== 'string' || path[1]?.startsWith('Fn::') || path[0] === 'Globals') return [];
    const guards: Guard[] = [...guardsAt(template, path), [condition, false]];
    const message = `${to} is used here even where its condition ${condition} is false`;
    const truth = scenarios.sent.satisfies(guards);
    // CloudFormation is known to refuse a reference. It is not known to refuse `DependsOn`, or one in `Metadata`.
    if (truth && form !== 'DependsOn' && path[2] !== 'Metadata' && !isDetached('', path.slice(2)))
      return error('conditional-reference', path, message, `put the reference inside Fn::If on ${condition}`);
    const key = JSON.stringify(guards);
    if (!examples.has(key)) examples.set(key, truth === undefined ? example(scenarios.sent, guards) : undefined);
    const hint = truth ? 'it is false with these values' : examples.get(key);
    return hint ? { ...warning('W1001', path, message, hint), group: condition } : [];
  });
  return [...certain, ...likely.map((cycle): Diagnostic => ({ ...cycle, severity: 'warning' })), ...absent];
}

/** Looks for parameter values under which all the guards hold, and describes the first that it finds. */
function example({ template, values }: Scenario, guards: readonly Guard[]): string | undefined {
  const tests = testsOf(template, guards);
  const open = [...new Set(namesIn(tests))].filter((name) => !Object.hasOwn(values, name));
  let choices: [string, string][][] = [[]];
  for (const name of open) {
    const candidates = candidatesFor(name, template, tests);
    choices = choices.flatMap((others) => candidates.map((value): [string, string][] => [...others, [name, value]]));
    choices = choices.slice(0, MAX_SCENARIOS);
  }
  const found = choices.find((choice) =>
    new Scenario(template, { ...values, ...Object.fromEntries(choice) }).satisfies(guards),
  );
  return found && `that happens with ${found.map(([name, value]) => `${name} '${value}'`).join(', ')}`;
}

/** The operands of each `Fn::Equals` that these guards depend on. */
function testsOf(template: JsonMap, guards: readonly Guard[]): Json[] {
  const names = new Set(guards.map(([name]) => name));
  const tests: Json[] = [];
  for (const name of names) {
    for (const [path, value] of descend(own(asMap(template.Conditions), name) ?? null)) {
      if (path.at(-1) === 'Condition') names.add(String(value));
      if (path.at(-1) === 'Fn::Equals') tests.push(value);
    }
  }
  return tests;
}

/** A parameter's allowed values, or else those that it is compared with, and one more. */
function candidatesFor(name: string, template: JsonMap, tests: readonly Json[]): string[] {
  const { allowedValues, secret } = readParameter(asMap(own(asMap(template.Parameters), name)));
  if (secret) return ['', 'other'];
  const compared = tests
    .filter((test) => namesIn(test).includes(name))
    .flatMap((test) => asList<Json>(test).filter((operand) => !isMap(operand)));
  return [...new Set((allowedValues ?? [name === REGION ? 'another region' : 'other', ...compared]).map(String))];
}
