import { isSource } from '../../files/listing.js';
import type { AccessRule } from '../../providers/contract/language.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import { groupBy } from '../../support/groups.js';
import { readableText } from '../../values/marks.js';
import { MASK } from '../../values/secrets.js';
import type { AccessChange, PlannedChange } from '../results.js';
import { ruleLines } from './access-lines.js';
import { narrowerRules, uncovered } from './covering-rules.js';
import type { PlacedResource } from './resolved-stack.js';
import { resourceOf, type Versions } from './versions.js';

/** The access that differs between two versions of a stack, grants first. */
export function accessChanges(versions: Versions, planned: readonly PlannedChange[]): AccessChange[] {
  const { before, after, language } = versions;
  const changeOf = new Map(
    planned.map((change) => [resourceOf(change.action === 'remove' ? before : after, change), change]),
  );
  const changes = [...new Set([...after.keys(), ...before.keys()])].flatMap((path): AccessChange[] => {
    const next = after.get(path);
    const resource = (next ?? before.get(path)) as PlacedResource;
    const change = changeOf.get(resource);
    // After a failed deployment, the deployed template declares resources that were never made.
    const old = next && change?.action === 'add' ? undefined : before.get(path);
    // A resource that is retained takes its access with it.
    if (!next && change?.disposal === 'retain') return [];
    // A resource's limits on itself neither give nor take access when it comes or goes as a whole.
    const counts = (rule: AccessRule): boolean =>
      Boolean(old && next) || !rule.denies || (rule.principal !== path && rule.resource !== path);
    const rulesOf = (version: PlacedResource | undefined): AccessRule[] =>
      (version && language.accessRules?.(version.type, version.body, path)?.filter(counts)) ?? [];
    const { stack, id } = change ?? resource;
    const [was, is] = [rulesOf(old), rulesOf(next)];
    if (was.length + is.length === 0) return [];
    const [fresh, gone] = [uncoveredExactly(is, was), uncoveredExactly(was, is)];
    const [added, removed] = [uncovered(fresh, was), uncovered(gone, is)];
    const narrower = narrowerRules(removed, fresh);
    const narrowedTo = (rules: readonly AccessRule[]): AccessRule[] => [
      ...new Set(rules.flatMap((rule) => narrower.get(rule) ?? [])),
    ];
    const isAdded = new Set(added);
    // Two secrets read alike, so a rule that holds one may be new although its text is not.
    const masked = changesSecret(change) ? is.filter((rule) => keyOf(rule).includes(MASK) && !isAdded.has(rule)) : [];
    const lines = ruleLines(versions, next, added);
    // Each line of code is a request of its own. In JSON and YAML, the items of one list have different lines.
    const byCall = groupBy(added, (rule) =>
      isSource(lines.get(rule)?.file ?? '') ? JSON.stringify(lines.get(rule)) : '',
    );
    return [
      ...grouped(masked).map((rules) => ({
        action: 'grant' as const,
        summary: `${sentence(rules)} (the secret in it may change)`,
      })),
      ...byCall.flatMap(grouped).map((rules) => ({
        ...(rules[0].denies ? ({ action: 'revoke', newLimit: true } as const) : { action: 'grant' as const }),
        summary: sentence(rules),
        ...lines.get(rules[0]),
      })),
      ...grouped(removed).map((rules) => {
        const left = grouped(narrowedTo(rules)).map(whatAndWhere).join('; ');
        return {
          action: rules[0].denies ? ('grant' as const) : ('revoke' as const),
          summary: `${rules[0].denies ? 'no longer: ' : ''}${sentence(rules)}${left && ` (narrowed to ${left})`}`,
        };
      }),
    ].map((each) => ({ stack, id, ...each, summary: readableText(each.summary) }));
  });
  return ['grant', 'revoke'].flatMap((action) => changes.filter((change) => change.action === action));
}

/** Says which nested stacks are missing from the access section. `stackType` is a nested stack's. */
export function unreadChildNotes(changes: readonly PlannedChange[], { after }: Versions, stackType?: string): string[] {
  const unread = changes
    .filter((change) => change.action !== 'remove' && change.type === stackType)
    .filter((change) => resourceOf(after, change) && !resourceOf(after, change)?.source.child)
    .map(({ stack, id }) => pathOf(stack, id));
  return unread.length > 0 ? [`access is not shown for ${unread.join(', ')}, whose template is kept elsewhere`] : [];
}

function changesSecret({ values = [] }: Pick<PlannedChange, 'values'> = {}): boolean {
  return values.some(({ after }) => JSON.stringify(after ?? null).includes(MASK));
}

const keyOf = ({ principal, verb, action, resource, condition, denies }: AccessRule): string =>
  JSON.stringify([principal, verb, action, resource, condition, denies ?? false]);

function uncoveredExactly(rules: readonly AccessRule[], others: readonly AccessRule[]): AccessRule[] {
  const known = new Set(others.map(keyOf));
  return rules.filter((rule) => !known.has(keyOf(rule)));
}

type Group = readonly [AccessRule, ...AccessRule[]];

/** Rules that make one sentence: every action of a group goes with every resource of it. */
function grouped(rules: readonly AccessRule[]): Group[] {
  const byResource = groupBy(rules, (rule) => keyOf({ ...rule, action: '' }));
  const byActions = groupBy(byResource, (group) =>
    keyOf({ ...group[0], action: listed(group, 'action'), resource: '' }),
  );
  return byActions.map((groups) => groups.flat() as unknown as Group);
}

function listed(rules: readonly AccessRule[], part: 'action' | 'resource'): string {
  return [...new Set(rules.flatMap((rule) => rule[part] ?? []))].join(', ');
}

function whatAndWhere(rules: Group): string {
  const resources = listed(rules, 'resource');
  return [listed(rules, 'action'), resources && `on ${resources}`, rules[0].condition].filter(Boolean).join(' ');
}

function sentence(rules: Group): string {
  const { principal, denies, verb = denies ? 'is denied' : 'may' } = rules[0];
  return `${principal} ${verb} ${whatAndWhere(rules)}`;
}
