import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterEach, expect, it, onTestFinished, vi } from 'vitest';
import { driverAt } from './support.js';

afterEach(() => vi.unstubAllEnvs());

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${server.address().port}`;
}

/** A proxy that refuses every tunnel, and a service that counts its visitors. Neither speaks TLS. */
async function begin(exempt = '') {
  const seen = { tunnels: [], direct: 0 };
  const proxy = createServer().on('connect', (request, socket) => {
    seen.tunnels.push(request.url);
    socket.end('HTTP/1.1 407 Proxy Authentication Required\r\nContent-Length: 0\r\n\r\n');
  });
  const service = await listening(createServer().on('connection', () => seen.direct++));
  vi.stubEnv('https_proxy', `http://me:tulip-7741@${await listening(proxy)}`);
  vi.stubEnv('no_proxy', exempt);
  const fail = async (settings = {}) => (await driverAt(`https://${service}`, settings)).list().catch((error) => error);
  return { seen, service, fail };
}

it.each([{}, { roleArn: 'arn:aws:iam::123456789012:role/deploy' }])(
  'goes through the proxy with %j',
  async (settings) => {
    const { seen, service, fail } = await begin('example.com');
    expect((await fail(settings)).message).not.toContain('tulip');
    expect([new Set(seen.tunnels), seen.direct]).toEqual([new Set([service]), 0]);
  },
);

it.each(['*', 'example.com, 127.0.0.1'])('goes straight to a host that NO_PROXY=%s lists', async (exempt) => {
  const { seen, fail } = await begin(exempt);
  await fail();
  expect([seen.tunnels, seen.direct > 0]).toEqual([[], true]);
});

it('refuses a proxy of another kind without showing it', async () => {
  vi.stubEnv('https_proxy', 'socks5://me:tulip-7741@127.0.0.1:9');
  await expect(driverAt(undefined)).rejects.toThrow(/^HTTPS_PROXY is not an http or https URL(?!.*tulip)/s);
});
