// Azure Resource Manager's routes on a loopback port, for the real client libraries to talk to.

import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import type { Loose } from '../../../../src/dsl/types/values.js';
import { Cloud, SUBSCRIPTION } from './cloud.js';

export interface Call {
  method: string;
  path: string;
  query: URLSearchParams;
  token: string;
  body: Loose;
}

/** A status, a body and headers; or `drop`, to close the connection. */
export type Reply = [number, unknown?, Record<string, string>?] | 'drop';

export const failure = (status: number, code: string, message = code, headers = {}): Reply => [
  status,
  { error: { code, message } },
  headers,
];

const ROUTE =
  /^(\/subscriptions\/([^/]+)(?:\/resourcegroups\/([^/]+))?)(?:(?:\/providers\/Microsoft\.Resources)?\/(\w+)(?:\/([^/]+))?(?:\/(\w+))?)?\/?$/i;

export async function startServer() {
  const cloud = new Cloud();
  const calls: Call[] = [];
  const hooks: {
    before?: (call: Call) => Reply | undefined;
    after?: (call: Call) => Reply | undefined;
    omit?: string[];
    pageSize?: number;
  } = {};
  const waiting: (() => Reply)[] = [];
  const shown = ({ exported: _, ...stack }) => stack;
  const isBusy = (stack) => stack && !/succeeded|failed/.test(stack.properties.provisioningState);

  const later = (answer: () => Reply) => `${endpoint}/operations/${waiting.push(answer) - 1}?api-version=1`;
  /** Answers with 202 twice first. */
  function slowly(answer: Reply): Reply {
    let polls = 0;
    const location = later(() => (polls++ < 1 ? [202, undefined, { location }] : answer));
    return [202, undefined, { location }];
  }
  function statusOf(id: string) {
    return later(() => {
      const stack = cloud.stacks.get(id.toLowerCase());
      return [200, { status: stack?.properties.provisioningState ?? 'succeeded', error: stack?.properties.error }];
    });
  }
  function page({ path, query }: Call, items: unknown[]): Reply {
    const from = Number(query.get('from'));
    const nextLink =
      from + (hooks.pageSize ?? 2) < items.length
        ? `${endpoint}${path}?api-version=1&from=${from + (hooks.pageSize ?? 2)}`
        : undefined;
    return [200, { value: items.slice(from, from + (hooks.pageSize ?? 2)), nextLink }];
  }
  function attempt(work: () => Reply): Reply {
    try {
      return work();
    } catch (error) {
      const details = [{ code: 'InvalidTemplate', message: (error as Error).message }];
      return [400, { error: { code: 'InvalidTemplateDeployment', message: 'See the details.', details } }];
    }
  }

  function route(call: Call): Reply {
    const { method, path, query, body } = call;
    if (path.startsWith('/operations/')) return waiting[Number(path.split('/')[2])]?.() ?? [404];
    const [, , subscription, group, kind, name = '', action] = ROUTE.exec(path) ?? [];
    if (subscription !== SUBSCRIPTION) return failure(404, 'SubscriptionNotFound');
    const scope = `/subscriptions/${SUBSCRIPTION}${group ? `/resourceGroups/${group}` : ''}`;
    if (group && !kind && method === 'PUT') cloud.groups.add(group);
    if (group && !cloud.groups.has(group)) return failure(404, 'ResourceGroupNotFound');
    if (!kind) return [200, { id: scope, name: group, location: 'westeurope' }];
    const id = `${scope}/providers/Microsoft.Resources/${kind}/${name}`;

    if (kind === 'deployments') {
      if (action === 'whatIf') {
        return slowly(
          attempt(() => [200, { status: 'Succeeded', properties: cloud.whatIf(scope, name, body.properties) }]),
        );
      }
      const found = cloud.deployments.get(id.toLowerCase());
      if (!found) return failure(404, 'DeploymentNotFound');
      return action ? page(call, found.operations) : [200, { id, name, properties: found.properties }];
    }
    if (!name) return page(call, [...cloud.stacks.values()].filter((stack) => stack.id.startsWith(id)).map(shown));
    const isBypassed = body?.properties?.bypassStackOutOfSyncError || query.get('bypassStackOutOfSyncError') === 'true';
    if (cloud.isOutOfSync && method !== 'GET' && action !== 'exportTemplate' && !isBypassed)
      return failure(400, 'DeploymentStackOutOfSync', 'The stack may not have an accurate list of managed resources.');
    if (action === 'validate')
      return slowly(attempt(() => cloud.expand(scope, body.properties) && [200, { id, name }]));
    const stack = cloud.stacks.get(id.toLowerCase());
    if (method !== 'GET' && !action && isBusy(stack)) return failure(409, 'DeploymentStackInNonTerminalState');
    if (method === 'PUT') {
      if (!body.properties.actionOnUnmanage || !body.properties.denySettings)
        return failure(400, 'InvalidRequestContent');
      return attempt(() => [
        stack ? 200 : 201,
        shown(cloud.put(id, scope, name, body)),
        { 'azure-asyncoperation': statusOf(id) },
      ]);
    }
    if (!stack) return failure(404, 'DeploymentStackNotFound');
    if (action === 'exportTemplate') return [200, { template: stack.exported }];
    if (method === 'GET') return [200, shown(stack)];
    cloud.remove(stack, query.get('unmanageAction.Resources') === 'delete');
    return [202, undefined, { 'azure-asyncoperation': statusOf(id) }];
  }

  const server = createServer(async (request, response) => {
    const url = new URL(request.url ?? '', endpoint);
    const call = {
      method: request.method ?? '',
      path: decodeURIComponent(url.pathname),
      query: url.searchParams,
      token: request.headers.authorization?.replace('Bearer ', '') ?? '',
      body: await json(request).catch(() => undefined),
    };
    calls.push(call);
    // Work goes on as it is watched, so that it takes several polls however fast the machine is.
    if (call.method === 'GET' && /deploymentStacks\/[^/]+$/.test(call.path)) cloud.tick();
    const answer = hooks.before?.(call) ?? (call.token ? route(call) : failure(401, 'AuthenticationFailed'));
    // Like a gateway, `after` may replace the answer to a request that was carried out.
    const reply = hooks.after?.(call) ?? answer;
    if (reply === 'drop') return void request.socket.destroy();
    const text = JSON.stringify(reply[1], (key, value) => (hooks.omit?.includes(key) ? undefined : value));
    response.writeHead(reply[0], { 'content-type': 'application/json', ...reply[2] }).end(text);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const endpoint = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const close = () => void server.close().closeAllConnections();
  return { cloud, calls, hooks, endpoint, close };
}
