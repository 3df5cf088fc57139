import { warning } from '../../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../../support/errors.js';
import { Hints, nearest } from '../../../../../support/names.js';
import { descend, dig, isWithin, type Path } from '../../../../../support/values.js';
import { isKnown } from '../../../../../values/marks.js';
import { isTypo } from '../../../../shared/check-helpers.js';
import { actionsForOperation, actionsOf, prefixOf, serviceNames } from '../../../model/catalog/iam.js';
import type { Resource } from '../../../model/evaluator/environment.js';
import { type CheckedStack, textsAt } from '../stack.js';
import { matchesWildcards } from './arns.js';

/** The actions that a `NotAction` lists, from the words of its rule. */
export function exceptionsOf(action: string): string[] | undefined {
  return /^every action but (.*)/s.exec(action)?.[1]?.split(', ');
}

/** Finds the actions that IAM does not have. It takes them in a policy, where they allow or deny nothing. */
export function checkActions(stack: CheckedStack): Diagnostic[] {
  const hints = new Hints();
  return [...stack.rules].flatMap(([resource, rules]) => {
    // A custom resource's properties mean whatever its code says.
    if (!resource.type.startsWith('AWS::') || resource.type.startsWith('AWS::CloudFormation::')) return [];
    // Its author has told cfn-lint that the actions are newer than any catalog.
    if (textsAt(resource.body, 'Metadata.cfn-lint.config.ignore_checks').includes('W3037')) return [];
    const listed = rules.flatMap(({ action, verb }) => (verb ? [] : (exceptionsOf(action) ?? action)));
    const actions = [...new Set(listed)].filter(isKnown);
    return actions.flatMap((action) => {
      const fault = faultOf(action);
      if (!fault) return [];
      const hint = hints.for(action, () => (fault.suggestion() ? `did you mean '${fault.suggestion()}'?` : ''));
      return pathsOf(action, resource, stack).map((path) =>
        warning('unknown-action', path, fault.message, hint || undefined),
      );
    });
  });
}

function faultOf(action: string): { message: string; suggestion(): string | undefined } | undefined {
  const [, written, name = ''] = /^([^:]+):(.*)/s.exec(action) ?? [];
  // One without a service is an error of another rule.
  if (written === undefined) return undefined;
  const service = written.toLowerCase();
  const has = (prefix: string): boolean => actionsOf(prefix)?.some((each) => matchesWildcards(name, each)) === true;
  if (/[*?]/.test(service) || has(service)) return undefined;
  const names = actionsOf(service);
  if (!names) {
    // A service may be newer than the catalog, so its prefix is questioned only if it resembles one with that action.
    const similar = [service, ...serviceNames().filter((each) => isTypo(service, each))];
    const prefix = similar.flatMap((each) => prefixOf(each) ?? []).find(has);
    return prefix ? { message: `IAM has no service '${written}'`, suggestion: () => `${prefix}:${name}` } : undefined;
  }
  const suggestion = (): string | undefined => {
    // A wildcard is compared by the part before it.
    const start = name.replace(/\*$/, '');
    const match = nearest(start, start === name ? names : names.map((each) => `${each.slice(0, start.length)}*`));
    return actionsForOperation(service, name)[0] ?? (match && `${service}:${match}`);
  };
  return { message: `IAM has no action '${action}'`, suggestion };
}

/** Where the action is spelled out. One that is nowhere in the template comes from SAM, unless it was computed. */
export function pathsOf(action: string, resource: Resource, stack: CheckedStack): Path[] {
  const { template } = stack.view;
  const declaration = stack.pathOf(resource);
  const holds = (_: string, value: unknown): boolean =>
    value === action || (typeof value === 'string' && value.includes(`"${action}"`));
  const own = descend(dig(template, declaration) ?? null, declaration, holds);
  const isShared = ([path]: [Path, unknown]): boolean => !isWithin(path, ['Resources']);
  const found = own.length > 0 ? own : descend(template, [], holds).filter(isShared);
  return found.length > 0 || resource.generatedBy ? found.map(([path]) => path) : [declaration];
}
