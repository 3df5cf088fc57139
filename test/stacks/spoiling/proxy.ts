// A proxy on a loopback port that stands in front of a test server, and spoils the calls that it is told to.
import { once } from 'node:events';
import { createServer, request as send } from 'node:http';
import { onTestFinished } from 'vitest';

const PAGE = '<!DOCTYPE html>\n<html><head><title>Sign in</title></head><body><p>Please sign in.</p></body></html>';
const html = (status: number, headers = {}) => ({
  status,
  headers: { 'content-type': 'text/html', ...headers },
  body: PAGE,
});
const json = (status: number, body) => ({
  status,
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(body),
});
const xml = (status: number, body: string) => ({ status, headers: { 'content-type': 'text/xml' }, body });
const half = (body: string) => body.slice(0, body.length / 2);

/** Each gives the reply. Those that call `forward` let the request take effect first. */
export const SPOILS = {
  'a sign-in page': async () => html(200),
  'an empty body': async (forward) => (await forward()) && { status: 200, headers: {}, body: '' },
  'a denial': async (_, denial) => denial,
  'a body that is cut short': async (forward) => forward().then((reply) => ({ ...reply, body: half(reply.body) })),
  "another service's JSON": async () => json(200, { status: 'ok', version: '1.2' }),
  "a proxy's 404": async () => html(404),
  "another service's XML": async () => xml(200, '<ListQueuesResponse><ListQueuesResult/></ListQueuesResponse>'),
  'a connection that is cut': async (forward) => ({ ...(await forward()), isCut: true }),
  'an empty JSON object': async () => json(200, {}),
  'a redirect to a sign-in page': async () => html(302, { location: '/sign-in?next=%2F' }),
};

export const DENIALS = {
  aws: xml(
    403,
    '<ErrorResponse><Error><Code>AccessDenied</Code><Message>Not authorized</Message></Error></ErrorResponse>',
  ),
  azure: json(403, { error: { code: 'AuthorizationFailed', message: 'Not authorized' } }),
  google: json(403, { error: { code: 403, message: 'Not authorized', errors: [{ reason: 'forbidden' }] } }),
  heat: json(403, { code: 403, title: 'Forbidden', error: { type: 'Forbidden', message: 'Not authorized' } }),
};

export interface Spoiling {
  /** The kind of call, and how many of that kind go through first. */
  readonly call: string;
  readonly after: number;
  readonly spoil: keyof typeof SPOILS;
  /** Whether every later call of that kind is spoiled too. */
  readonly lasts: boolean;
}

/** A call without the IDs in it, so that it is the same in every run. */
function kindOf({ method, url }, body: Buffer) {
  const action = /^Action=(\w+)/.exec(body.toString())?.[1];
  const path = url.split('?')[0].replace(/[^/]*\d[^/]*/g, '*');
  return action ?? `${method} ${path}`;
}

export async function startProxy(target: string, denial: object) {
  const { origin, pathname } = new URL(target);
  const proxy = { endpoint: '', calls: [] as string[], spoiling: undefined as Spoiling | undefined, onCall: () => {} };
  const server = createServer(async (request, response) => {
    const body = await request
      .toArray()
      .then(Buffer.concat)
      .catch(() => Buffer.of());
    const forward = async () => {
      const sent = send(origin + request.url, { method: request.method, headers: request.headers }).end(body);
      const [reply] = await once(sent, 'response');
      // Azure's replies hold the addresses to poll.
      const through = (text: string) => text.replaceAll(origin, own);
      const {
        'transfer-encoding': _,
        'content-length': length,
        ...rest
      } = JSON.parse(through(JSON.stringify(reply.headers)));
      const headers = request.method === 'HEAD' && length ? { ...rest, 'content-length': length } : rest;
      return {
        status: reply.statusCode,
        headers,
        body: through((await reply.toArray().then(Buffer.concat)).toString()),
      };
    };
    const call = kindOf(request, body);
    const earlier = proxy.calls.filter((each) => each === call).length;
    proxy.calls.push(call);
    proxy.onCall();
    const { spoiling: wanted } = proxy;
    const isSpoiled = wanted?.call === call && (wanted.lasts ? earlier >= wanted.after : earlier === wanted.after);
    const spoil = request.url.startsWith('/sign-in') ? 'a sign-in page' : isSpoiled && wanted.spoil;
    // A command that fails may leave a call running, which outlives the test's server.
    const reply = await (spoil ? SPOILS[spoil](forward, denial) : forward()).catch(() => undefined);
    if (!reply) return void request.socket.destroy();
    response.writeHead(reply.status, reply.headers);
    if (reply.isCut) response.write(half(reply.body), () => setImmediate(() => request.socket.destroy()));
    else response.end(reply.body);
    // A reply that has no body is sent whole, so there is nothing to cut.
    if (reply.isCut && reply.body === '') response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const own = `http://127.0.0.1:${server.address().port}`;
  proxy.endpoint = own + pathname.replace(/\/$/, '');
  return proxy;
}
