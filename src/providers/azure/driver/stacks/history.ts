import type { DeploymentOperation } from '@azure/arm-resources';
import { pathOf } from '../../../neutral/stack-paths.js';
import { DEPLOYMENT_TYPE, sameText } from '../../model/keys.js';
import { collect, type Session } from '../client/session.js';

/** A deployment that a stack ran, or one nested in it. */
export interface Run {
  /** `''`, or `Child/Grandchild`. */
  readonly path: string;
  readonly outputs: unknown;
  readonly operations: readonly DeploymentOperation[];
}

export function isFinal(state: string | undefined): boolean {
  return /^(succeeded|failed|canceled)$/i.test(state ?? '');
}

/** Reads the tree of deployments behind a stack. A nested deployment that has ended is read only once. */
export class History {
  private readonly ended = new Map<string, Run[]>();

  constructor(private readonly session: Session) {}

  /** Parents first. Azure prunes its history, so some or all may be gone. */
  async read(
    deploymentId: string | undefined,
    path = '',
    correlation?: string,
    above: readonly string[] = [],
  ): Promise<Run[]> {
    const [, scope, name] =
      /^\/?(.*?)\/?providers\/Microsoft\.Resources\/deployments\/([^/]+)$/i.exec(deploymentId ?? '') ?? [];
    if (deploymentId === undefined || scope === undefined || name === undefined || above.includes(deploymentId))
      return [];
    const key = `${correlation} ${deploymentId}`;
    const known = this.ended.get(key);
    if (known) return known;

    const { session } = this;
    const doing = `read the deployment '${name}'`;
    const { deployments, deploymentOperations } = session.resources;
    const found = await session.detail(session.call(doing, () => deployments.getAtScope(scope, name)));
    const own = found?.properties;
    // A nested deployment's name is used again by each run, and perhaps by other stacks.
    if (!own || (correlation && own.correlationId && own.correlationId !== correlation)) return [];
    const [, subscription, group] = /^subscriptions\/([^/]+)\/resourceGroups\/([^/]+)$/i.exec(scope) ?? [];
    const operations =
      group && sameText(subscription, session.settings.subscription)
        ? deploymentOperations.list(group, name)
        : deploymentOperations.listAtScope(scope, name);
    const listed = await session.detail(session.call(doing, () => collect(operations)));
    const runs: Run[] = [{ path, outputs: own.outputs, operations: listed ?? [] }];
    for (const { properties } of listed ?? []) {
      const target = properties?.targetResource;
      if (!sameText(target?.resourceType, DEPLOYMENT_TYPE) || properties?.provisioningOperation === 'Read') continue;
      runs.push(
        ...(await this.read(target?.id, pathOf(path, target?.resourceName ?? ''), own.correlationId, [
          ...above,
          deploymentId,
        ])),
      );
    }
    if (isFinal(own.provisioningState) && own.correlationId && path !== '') this.ended.set(key, runs);
    return runs;
  }
}

/** The path of the stack that made each resource, by its ID in lower case. */
export function stackPathsOf(runs: readonly Run[]): Map<string, string> {
  const paths = new Map<string, string>();
  for (const { path, operations } of runs) {
    for (const { properties } of operations) {
      const id = properties?.targetResource?.id;
      if (id && (properties?.provisioningOperation ?? 'Create') === 'Create') paths.set(id.toLowerCase(), path);
    }
  }
  return paths;
}
