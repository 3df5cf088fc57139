import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { project } from '../../../../helpers/project.js';
import { Refusal, Service } from './service.js';

const PREFIX = '/deploymentmanager/v2/projects/demo/global/';

/** Deployment Manager and a token service on one loopback port, with a key file that leads the real library to them. */
export async function startGoogle() {
  const service = new Service();
  const google = {
    service,
    endpoint: '',
    keyFile: '',
    pageSize: 2,
    /** `METHOD path`, for every request but those for tokens. */
    calls: [] as string[],
    tokens: [] as string[],
    /** In seconds. The library renews a token five minutes before its end. */
    tokenLife: 3600,
    revoked: new Set<string>(),
    /** May change what the service answers. */
    alter: (_key: string, value: unknown, _holder): unknown => value,
    /** May answer in the service's place, or `'drop'` the connection. */
    interfere: (_call: string): { status: number; body?: unknown; headers?: object } | 'drop' | undefined => undefined,
    /** May answer in the service's place after the request was carried out, as a gateway that timed out does. */
    loseAnswer: (_call: string): number | undefined => undefined,
  };

  function page(key: string, items: unknown[], { pageToken = '0' }) {
    const start = Number(pageToken);
    const more = start + google.pageSize < items.length;
    return {
      ...(items.length > 0 && { [key]: items.slice(start, start + google.pageSize) }),
      ...(more && { nextPageToken: `${start + google.pageSize}` }),
    };
  }

  function route(method: string, path: string, query, body) {
    if (service.real.has(path)) return { name: path.split('/').at(-1) };
    const [collection, name, below, item] = path.startsWith(PREFIX) ? path.slice(PREFIX.length).split('/') : [];
    if (collection === 'operations') {
      service.advance(name);
      return name ? service.operations.find((each) => each.name === name) : page(collection, service.operations, query);
    }
    if (collection !== 'deployments') return undefined;
    if (!name) {
      if (method === 'POST') return service.insert(body, query);
      return page(
        collection,
        [...service.deployments.values()].map(({ shown }) => shown),
        query,
      );
    }
    if (method === 'PUT') return service.update(name, body, query);
    if (method === 'DELETE') return service.delete(name, query);
    if (method === 'POST') return below === 'cancelPreview' ? service.cancelPreview(name, body) : undefined;
    if (!below) service.advance(service.need(name).shown.operation.name);
    const state = service.need(name);
    if (!below) return state.shown;
    return item ? state[below].get(item) : page(below, [...state[below].values()], query);
  }

  const server = createServer(async (request, response) => {
    const url = new URL(request.url ?? '', google.endpoint);
    const body = await text(request);
    const reply = (status: number, content: unknown, headers = {}) =>
      response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(content));
    if (url.pathname === '/token') {
      if (new URLSearchParams(body).get('subject_token') !== 'subject') return reply(400, { error: 'invalid_grant' });
      google.tokens.push(`access-token-${google.tokens.length}`);
      return reply(200, { access_token: google.tokens.at(-1), token_type: 'Bearer', expires_in: google.tokenLife });
    }
    const call = `${request.method} ${url.pathname.replace(PREFIX, '')}${url.search}`;
    google.calls.push(call);
    try {
      const token = request.headers.authorization?.replace('Bearer ', '') ?? '';
      if (!google.tokens.includes(token) || google.revoked.has(token)) throw new Refusal(401, 'Invalid Credentials');
      const other = google.interfere(call);
      if (other === 'drop') return request.socket.destroy();
      if (other)
        return reply(other.status, other.body ?? { error: { code: other.status, message: 'Refused' } }, other.headers);
      const result = route(
        request.method ?? '',
        url.pathname,
        Object.fromEntries(url.searchParams),
        body && JSON.parse(body),
      );
      if (!result) throw new Refusal(404, 'Not found', 'notFound');
      const lost = google.loseAnswer(call);
      if (lost) return reply(lost, {});
      const altered = JSON.stringify(result, function (key, value) {
        return google.alter(key, value, this);
      });
      return reply(200, JSON.parse(altered));
    } catch (error) {
      const { status = 418, message, reason } = error as Refusal;
      return reply(status, { error: { code: status, message, errors: [{ message, reason }] } });
    }
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  google.endpoint = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  google.keyFile = keyFileFor(google.endpoint, 'subject');
  return google;
}

/** Of the library's kinds of credentials, this one names its own token service. */
export function keyFileFor(endpoint: string, subject: string) {
  const key = {
    type: 'external_account',
    audience: 'test',
    subject_token_type: 'urn:ietf:params:oauth:token-type:jwt',
    token_url: `${endpoint}/token`,
    credential_source: { file: join(project({ subject }), 'subject') },
  };
  return join(project({ 'key.json': JSON.stringify(key) }), 'key.json');
}
