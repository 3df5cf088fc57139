import { globalAgent } from 'node:https';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { SparkleError } from '../../support/errors.js';

type Base = HttpsProxyAgent<string>;

/** Tunnels through `proxy`, except to the hosts that `NO_PROXY` lists. */
export function proxyAgent(proxy: string): Base {
  const url = proxy.includes('://') ? proxy : `http://${proxy}`;
  if (!/^https?:/i.test(url) || !URL.canParse(url)) {
    // It may hold a password, so it is not shown.
    throw new SparkleError({
      message: 'HTTPS_PROXY is not an http or https URL',
      hint: 'for example http://proxy:3128',
    });
  }
  const agent = new HttpsProxyAgent(url, { keepAlive: true });
  const tunnel = agent.connect.bind(agent);
  const connect = (...[request, options]: Parameters<Base['connect']>): unknown =>
    isExempt(options.host ?? '', options.port) ? globalAgent : tunnel(request, options);
  return Object.assign(agent, { connect });
}

/** An entry is `*`, or a host or a domain above it, perhaps with a port. */
function isExempt(host: string, port: number): boolean {
  const entries = (process.env.no_proxy || process.env.NO_PROXY || '').toLowerCase().split(/[\s,]+/);
  return entries.some((entry) => {
    const suffix = `.${entry.replace(/^\*?\./, '')}`;
    return entry === '*' || (entry !== '' && [`.${host}`, `.${host}:${port}`].some((each) => each.endsWith(suffix)));
  });
}
