import type { DescribeChangeSetOutput, ResourceChange } from '@aws-sdk/client-cloudformation';
import { pathOf } from '../../../neutral/stack-paths.js';
import { ifAbsent, ifRefused, saysNoChanges } from '../client/errors.js';
import type { Session } from '../client/session.js';

export interface ReportedChange extends ResourceChange {
  /** The same change, as described with `IncludePropertyValues`. */
  readonly withValues?: ResourceChange;
}

export interface ChangeSet {
  readonly id: string;
  readonly path: string;
  readonly details: DescribeChangeSetOutput;
  readonly changes: readonly ReportedChange[];
  /** What CloudFormation warned of when it was asked for the values. */
  readonly warning?: string;
  /** By the logical name of the stack resource. */
  readonly children: ReadonlyMap<string, ChangeSet>;
}

type Listing = Pick<ChangeSet, 'changes' | 'warning'>;

export function describeChangeSet(session: Session, id: string): Promise<DescribeChangeSetOutput> {
  return session.call('read the change set', () => session.api.describeChangeSet({ ChangeSetName: id }));
}

/** Waits for a change set and its children. The children of one that failed may never start, and are only read. */
export async function readChangeSet(session: Session, id: string, path = '', wait = true): Promise<ChangeSet> {
  const details = await session.poll(async () => {
    const reply = await describeChangeSet(session, id);
    return wait && /^CREATE_(PENDING|IN_PROGRESS)$/.test(reply.Status ?? '') ? undefined : reply;
  });
  const isComplete = wait && details.Status === 'CREATE_COMPLETE';
  const firstPage = (details.Changes ?? []).flatMap((change) => change.ResourceChange ?? []);
  const plain = [
    ...firstPage,
    ...(details.NextToken ? (await listChanges(session, id, { from: details.NextToken })).changes : []),
  ];
  const { changes, warning } = isComplete ? await addValues(session, id, plain) : { changes: plain };
  const children = new Map<string, ChangeSet>();
  for (const { ChangeSetId, LogicalResourceId: name = '' } of changes) {
    if (ChangeSetId) children.set(name, await readChangeSet(session, ChangeSetId, pathOf(path, name), isComplete));
  }
  // A root that fails may list no changes, and name the child that failed only in its reason.
  const named = /arn:[\w-]+:cloudformation:\S+:changeSet\/[\w/-]+/.exec(details.StatusReason ?? '')?.[0];
  if (named && named !== id && children.size === 0 && !details.RootChangeSetId) {
    const child = await readChangeSet(session, named, '', false).catch(ifAbsent);
    if (child) children.set(named, { ...child, path: child.details.StackName ?? named });
  }
  return { id, path, details, changes, warning, children };
}

/** The change set of the nested stack at a path, if it has one. */
export function changeSetAt(root: ChangeSet, path: string): ChangeSet | undefined {
  return path
    .split('/')
    .filter(Boolean)
    .reduce<ChangeSet | undefined>((set, name) => set?.children.get(name), root);
}

/** A warning is never an error: that of a missing export is spurious if a stack of the same tree is about to make it. */
export function warningNotes({ path, warning, children }: ChangeSet): string[] {
  const reason = warning?.replace(/^\[WARN\] .*? incomplete ChangeSet data because: /, '');
  const own = reason ? [`CloudFormation warns${path && `, of ${path}`}: ${reason}`] : [];
  return [...own, ...[...children.values()].flatMap(warningNotes)];
}

export function hasNoChanges(set: ChangeSet): boolean {
  return set.details.Status === 'FAILED' && saysNoChanges(set.details.StatusReason);
}

/**
 * With `IncludePropertyValues`, CloudFormation may leave out a resource whose JSON-typed property changed. So it is
 * asked both ways, and every resource of either reply is kept.
 */
async function addValues(session: Session, id: string, plain: ResourceChange[]): Promise<Listing> {
  const detailed = await listChanges(session, id, { withValues: true }).catch(ifRefused);
  if (!detailed) session.notifyOnce('CloudFormation did not give the old and new values of the changed properties');
  const merged = new Map<string | undefined, ReportedChange>(plain.map((each) => [each.LogicalResourceId, each]));
  for (const withValues of detailed?.changes ?? []) {
    const change = merged.get(withValues.LogicalResourceId);
    const findsReplacement = change?.Replacement === 'False' && (withValues.Replacement ?? 'False') !== 'False';
    const main = change && !findsReplacement ? change : withValues;
    merged.set(withValues.LogicalResourceId, { PolicyAction: withValues.PolicyAction, ...main, withValues });
  }
  return { changes: [...merged.values()], warning: detailed?.warning };
}

async function listChanges(
  session: Session,
  ChangeSetName: string,
  { from, withValues }: { from?: string; withValues?: boolean },
): Promise<Listing> {
  const pages = session.pages('read the change set', (token) =>
    session.api.describeChangeSet({ ChangeSetName, NextToken: token ?? from, IncludePropertyValues: withValues }),
  );
  const changes: ResourceChange[] = [];
  let warning: string | undefined;
  for await (const { Changes = [], StatusReason } of pages) {
    changes.push(...Changes.flatMap((change) => change.ResourceChange ?? []));
    if (StatusReason?.includes('[WARN]')) warning ??= session.secrets.redact(StatusReason);
  }
  return { changes, warning };
}
