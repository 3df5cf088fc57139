// The resources of a stuck stack, and CloudFormation's limits on which of them can be skipped or retained.

import { SparkleError } from '../../../../support/errors.js';
import { suggest } from '../../../../support/names.js';
import type { FailedResource } from '../../../contract/recovery.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import { saysCancelled } from '../client/errors.js';
import type { Session } from '../client/session.js';
import { fetchStack, type LiveStack, type StackNode } from '../stacks/lookup.js';

export interface StuckResource extends FailedResource {
  readonly path: string;
  /** The stack that holds it. */
  readonly owner: LiveStack;
  /** The stack that it is, if it is a nested one. */
  readonly child?: LiveStack;
}

/** Every resource of a tree that has not been deleted, parents first. */
export async function existingResources(
  session: Session,
  root: LiveStack,
  tree: readonly StackNode[],
): Promise<StuckResource[]> {
  const stacks = new Map<string, LiveStack | undefined>();
  for (const { path, id } of tree) stacks.set(path, path === '' ? root : await fetchStack(session, id));
  return tree.flatMap(({ path: stack, resources }) =>
    resources.flatMap(({ id, type, status, reason }) => {
      const [path, owner] = [pathOf(stack, id), stacks.get(stack)];
      if (!owner || status === 'DELETE_SKIPPED') return [];
      const explained = reason && { reason: session.secrets.redact(reason) };
      return { stack, id, type, status, ...explained, path, owner, child: stacks.get(path) };
    }),
  );
}

/** Leaves out what was only cancelled, and a nested stack that only repeats the failure of a resource in it. */
export function failuresAmong(resources: readonly StuckResource[]): StuckResource[] {
  const failed = resources.filter(({ status, reason }) => status.endsWith('_FAILED') && !saysCancelled(reason));
  return failed.filter(({ path }) => !failed.some(({ stack }) => stack === path));
}

export function obstacleToSkipping({ status, reason, child }: StuckResource): string | undefined {
  if (status !== 'UPDATE_FAILED') return `it is ${status}, and only a resource whose rollback failed can be skipped`;
  if (saysCancelled(reason)) return 'its update was only cancelled, and its rollback has not failed';
  if (!child || child.StackStatus.startsWith('DELETE_')) return undefined;
  return 'it is a nested stack that still exists, so the resources in it must be named';
}

export function obstacleToRetaining({ owner, stack }: StuckResource): string | undefined {
  if (owner.StackStatus === 'DELETE_FAILED') return undefined;
  return `its stack ${stack} is ${owner.StackStatus}, and only one in DELETE_FAILED can retain resources`;
}

/** The name that `ResourcesToSkip` wants. It has a nested stack's own name, and not its logical name. */
export function qualifiedName({ stack, id, owner }: StuckResource): string {
  return stack === '' ? id : `${owner.StackName}.${id}`;
}

/** The resources that `--skip` or `--retain` names. Every name that cannot be used is reported. */
export function namedResources(
  flag: 'skip' | 'retain',
  names: readonly string[],
  resources: readonly StuckResource[],
): StuckResource[] {
  const obstacleTo = flag === 'skip' ? obstacleToSkipping : obstacleToRetaining;
  const usual = failuresAmong(resources).flatMap((each) => (obstacleTo(each) ? [] : each.path));
  const hint = usual.length > 0 ? `these have failed: ${usual.join(', ')}` : `run it without --${flag}`;
  const found = new Set<StuckResource>();
  const problems = names.flatMap((name) => {
    const exact = resources.filter((each) => each.path === name || qualifiedName(each) === name);
    const matches = exact.length > 0 ? exact : resources.filter(({ id }) => id === name);
    const [resource] = matches;
    const refusal = `cannot ${flag} '${name}'`;
    const paths = (some: readonly StuckResource[]): string[] => some.map(({ path }) => path);
    if (!resource) {
      return { message: `${refusal}: the stack holds no such resource`, hint: suggest(name, paths(resources)) ?? hint };
    }
    if (matches.length > 1) {
      return { message: `${refusal}: several have that name`, hint: `write one of ${paths(matches).join(', ')}` };
    }
    const obstacle = obstacleTo(resource);
    found.add(resource);
    return obstacle ? { message: `${refusal}: ${obstacle}`, hint } : [];
  });
  if (problems.length > 0) throw new SparkleError(problems);
  return [...found];
}
