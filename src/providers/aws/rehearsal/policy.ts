import { asList, asMap, type Json, type JsonMap, own } from '../../../support/values.js';
import { wildcardRegExp } from '../../../support/wildcards.js';
import type { Change } from '../../contract/changes.js';
import type { Bundle } from '../../contract/templates.js';

const ACTIONS: Record<Change['action'], string | undefined> = {
  add: undefined,
  import: undefined,
  modify: 'Update:Modify',
  'may-replace': 'Update:Modify',
  replace: 'Update:Replace',
  remove: 'Update:Delete',
};

/** As on AWS, an edit to a resource's policy counts at once, but dropping the resource does not lift its policy. */
export function forbids(change: Change, deployed: Bundle, next: Bundle): string | undefined {
  return refusalOf(change, next) ?? (change.action === 'remove' ? refusalOf(change, deployed) : undefined);
}

/** Under a policy, an update needs a statement that allows it and none that denies it. */
function refusalOf(change: Change, bundle: Bundle): string | undefined {
  const policy = own(asMap(bundle.settings?.stackPolicies), change.stack);
  const action = ACTIONS[change.action];
  if (policy === undefined || action === undefined) return undefined;
  const effects = asList(asMap(policy).Statement)
    .map((statement) => asMap(statement))
    .filter((statement) => covers(statement, 'Action', action))
    .filter((statement) => covers(statement, 'Resource', `LogicalResourceId/${change.id}`))
    .filter((statement) => holdsFor(asMap(statement.Condition), change.type))
    .map((statement) => statement.Effect);
  if (effects.includes('Allow') && !effects.includes('Deny')) return undefined;
  return `the stack policy does not allow ${action} on ${change.id}`;
}

function covers(statement: JsonMap, key: string, text: string): boolean {
  const [listed, excepted] = [statement[key], statement[`Not${key}`]];
  if (excepted !== undefined) return !isLike(excepted, text);
  return listed === undefined || isLike(listed, text);
}

function holdsFor({ StringEquals, StringLike }: JsonMap, type: string): boolean {
  const [exact, like] = [asMap(StringEquals).ResourceType, asMap(StringLike).ResourceType];
  return (exact === undefined || asList(exact).includes(type)) && (like === undefined || isLike(like, type));
}

function isLike(patterns: Json, text: string): boolean {
  return asList(patterns).some((pattern) => wildcardRegExp(String(pattern)).test(text));
}
