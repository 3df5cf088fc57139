import { type IncomingHttpHeaders, type IncomingMessage, request as plainRequest } from 'node:http';
import { request as secureRequest } from 'node:https';
import { text } from 'node:stream/consumers';
import { readText } from '../../../files/text.js';
import { codeOf, messageOf, SparkleError } from '../../../support/errors.js';
import { parseJsonOrUndefined } from '../../../support/json.js';
import { RequestFailure, UNCONFIRMED_HINT, UnusableReply } from '../../../support/replies.js';
import { isDropped, retry } from '../../../support/retries.js';
import { asMap, type JsonMap } from '../../../support/values.js';
import type { DriverOptions } from '../../contract/driver.js';
import { isLoopback, refuseLocation } from '../../shared/location-settings.js';
import type { Settings } from './settings.js';

/** A preview of a large tree of stacks takes minutes. */
const TIMEOUT = 300_000;

export interface Request {
  readonly service: 'Heat' | 'Keystone';
  readonly method: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  readonly url: string;
  readonly token?: string;
  readonly body?: object;
  /** Whether it changes something, so that it is not sent again when its fate is unclear. */
  readonly writes?: boolean;
  readonly signal?: AbortSignal;
  /** Whether a reply that is no error is the one that was asked for. */
  readonly expects: (reply: Reply) => boolean;
}

export interface Reply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly text: string;
  /** Empty unless it is a JSON object. */
  readonly body: JsonMap;
}

/** Sends one request, again if it fails in a way that may pass. It follows no redirect, as that would pass the token on. */
export async function send(request: Request, settings: Settings, options: DriverOptions): Promise<Reply> {
  const { url, writes, signal } = request;
  const isInsecure = /^false$/i.test(settings.verify ?? '') || /^(true|1)$/i.test(settings.insecure ?? '');
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url) || new URL(url).username) {
    refuseLocation(
      options,
      'an address must be an http or https URL with no user in it',
      "check 'auth_url' and 'endpoint'",
    );
  }
  const { origin, protocol } = new URL(url);
  if (protocol === 'http:' && !isLoopback(url) && !isInsecure) {
    refuseLocation(options, `${origin} would be sent your secrets unencrypted`, "use https, or set 'insecure: true'");
  }
  const file = (path: string | undefined): string | undefined => path && readText(path);
  const tls = { ca: file(settings.cacert), cert: file(settings.cert), key: file(settings.key ?? settings.cert) };
  const isBusy = (status: number): boolean =>
    status === 429 || status === 503 || (!writes && (status === 502 || status === 504));
  const attempt = async (): Promise<Reply> => {
    const reply = await exchange(
      request,
      protocol === 'https:' ? { ...tls, rejectUnauthorized: !isInsecure } : undefined,
    );
    if (isBusy(reply.status)) throw reply;
    if (reply.status >= 400 ? isError(reply) : request.expects(reply)) return reply;
    throw new UnusableReply(request.service, origin, { ...reply, location: reply.headers.location });
  };
  return retry(attempt, {
    pollMilliseconds: options.pollMilliseconds,
    signal,
    isTransient: (failure) =>
      !(failure instanceof Error) || (!writes && (isDropped(failure) || failure instanceof UnusableReply)),
    retryAfter: (failure) => (failure as Reply).headers?.['retry-after'],
  }).catch((failure: unknown) => {
    if (writes && failure instanceof UnusableReply) throw failure.ofWrite();
    if (signal?.aborted || failure instanceof SparkleError) throw failure;
    if (!(failure instanceof Error)) return failure as Reply;
    const code = codeOf(failure) ?? messageOf(failure);
    const unsure = writes ? UNCONFIRMED_HINT : undefined;
    const hint = /CERT|SIGNATURE/.test(code) ? "name your cloud's certificate authority with 'cacert'" : unsure;
    throw new RequestFailure({ message: `no answer from ${origin}: ${code}`, hint });
  });
}

/** Whether a reply is OpenStack's own error, or a gateway's. */
function isError({ status, body }: Reply): boolean {
  return status >= 500 || 'message' in asMap(body.error) || ('code' in body && 'title' in body);
}

async function exchange({ method, url, token, body, signal }: Request, tls: object | undefined): Promise<Reply> {
  const proxy = tls && (process.env.https_proxy || process.env.HTTPS_PROXY);
  const agent = proxy ? (await import('../../shared/proxy.js')).proxyAgent(proxy) : undefined;
  const headers = {
    accept: 'application/json',
    'content-type': 'application/json',
    ...(token && { 'x-auth-token': token }),
  };
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const sent = (tls ? secureRequest : plainRequest)(url, { ...tls, method, headers, agent, signal }, resolve);
    sent.setTimeout(TIMEOUT, () => sent.destroy(Object.assign(new Error('timed out'), { code: 'ETIMEDOUT' })));
    sent.on('error', reject).end(body && JSON.stringify(body));
  });
  const content = await text(response);
  const parsed = asMap(parseJsonOrUndefined(content));
  return { status: response.statusCode ?? 0, headers: response.headers, text: content, body: parsed };
}
