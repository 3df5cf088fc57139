import type { ResourceManagementClient } from '@azure/arm-resources';
import type { AccessToken, TokenCredential } from '@azure/identity';
import { codeOf, messageOf, SparkleError } from '../../../../support/errors.js';
import { UnusableReply } from '../../../../support/replies.js';
import { isDropped, isUnreachable, retry, secondsToWait } from '../../../../support/retries.js';
import { isLoopback } from '../../../shared/location-settings.js';
import { holdLongIntegers, writeLongIntegers } from '../../model/long-integers.js';
import { isUsable } from './replies.js';
import type { Settings } from './settings.js';

type Pipeline = ResourceManagementClient['pipeline'];
type Policy = Parameters<Pipeline['addPolicy']>[0];
type Response = Awaited<ReturnType<Policy['sendRequest']>>;

const TRANSIENT = [408, 429, 500, 502, 503, 504];
const RENEW_BEFORE = 120_000;
const REQUEST_TIMEOUT = 120_000;

class TransientReply extends Error {
  constructor(readonly response: Response) {
    super(`HTTP ${response.status}`);
  }
}

/**
 * Signs, checks and retries every request of the client libraries, their paging and polling included. Their own policies
 * give up after three tries, and do not renew a token that the server calls expired.
 */
export class Transport {
  /** The last path segment, in lower case, of each PUT or DELETE that may have been carried out without an answer. */
  readonly unconfirmedWrites: Set<string> = new Set();
  private token: Promise<AccessToken> | undefined;
  /** Once the endpoint has answered, failing to reach it counts as a transient fault. */
  private reached = false;

  constructor(
    private readonly settings: Settings,
    private readonly credential: TokenCredential,
    private readonly pollMilliseconds: number | undefined,
  ) {}

  attach(pipeline: Pipeline): void {
    pipeline.removePolicy({ name: 'bearerTokenAuthenticationPolicy' });
    pipeline.removePolicy({ phase: 'Retry' });
    // Azure sends no redirects, and the library would make every retry go where a proxy's had led.
    pipeline.removePolicy({ name: 'redirectPolicy' });
    if (isLoopback(this.settings.endpoint)) pipeline.removePolicy({ name: 'proxyPolicy' });
    pipeline.addPolicy({ name: 'sparkleformation', sendRequest: (...args) => this.send(...args) }, { phase: 'Retry' });
  }

  private async send(...[request, next]: Parameters<Policy['sendRequest']>): Promise<Response> {
    const { origin, pathname } = new URL(request.url);
    if (origin !== new URL(this.settings.endpoint).origin) {
      throw new Error(`the reply points to ${origin}, and the token is only for the location's endpoint`);
    }
    if (typeof request.body === 'string') request.body = writeLongIntegers(request.body);
    request.timeout = REQUEST_TIMEOUT;
    const unconfirmed = (): void => {
      if (request.method !== 'PUT' && request.method !== 'DELETE') return;
      this.unconfirmedWrites.add(decodeURIComponent(pathname.split('/').at(-1) ?? '').toLowerCase());
    };
    const signed = async (): Promise<Response> => {
      request.headers.set('Authorization', `Bearer ${await this.bearer()}`);
      const response = await next(request).catch((error: unknown) => {
        unconfirmed();
        throw error;
      });
      if (response.status === 408 || response.status >= 500) unconfirmed();
      // The libraries' pollers obey this header too.
      const wait = secondsToWait(response.headers.get('retry-after'));
      if (wait !== undefined) response.headers.set('retry-after', Math.ceil(wait));
      response.bodyAsText &&= holdLongIntegers(response.bodyAsText);
      return response;
    };
    const once = async (): Promise<Response> => {
      let response = await signed();
      this.reached = true;
      if (response.status === 401) {
        this.token = undefined;
        response = await signed();
      }
      if (TRANSIENT.includes(response.status)) throw new TransientReply(response);
      if (isUsable(request.method, pathname, response)) return response;
      unconfirmed();
      const { status, bodyAsText, headers } = response;
      throw new UnusableReply('Azure', origin, { status, text: bodyAsText ?? '', location: headers.get('location') });
    };
    return retry(once, {
      pollMilliseconds: this.pollMilliseconds,
      isTransient: (error) =>
        error instanceof TransientReply ||
        error instanceof UnusableReply ||
        // The library's code for a connection that is cut half way through the body.
        codeOf(error) === 'PARSE_ERROR' ||
        (error as Error).name === 'AbortError' ||
        isDropped(error) ||
        (this.reached && isUnreachable(error)),
      retryAfter: (error) => (error instanceof TransientReply ? error.response.headers.get('retry-after') : undefined),
    }).catch((error: unknown) => {
      if (error instanceof TransientReply) return error.response;
      throw error;
    });
  }

  private async bearer(): Promise<string> {
    const held = this.token;
    const known = await held?.catch(() => undefined);
    if (known && known.expiresOnTimestamp > Date.now() + RENEW_BEFORE) return known.token;
    // Requests that run side by side share one renewal.
    if (this.token === held || !this.token) this.token = this.signIn();
    return (await this.token).token;
  }

  private async signIn(): Promise<AccessToken> {
    try {
      const token = await this.credential.getToken(`${this.settings.endpoint}/.default`);
      if (!token) throw new Error('no token was given');
      return token;
    } catch (error) {
      throw new SparkleError({
        message: `could not sign in to Azure: ${messageOf(error)}`,
        hint: "run az login, or set 'tenant', 'clientId' and 'clientSecret' for the location",
      });
    }
  }
}
