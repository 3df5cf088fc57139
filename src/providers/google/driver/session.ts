import { codeOf, messageOf } from '../../../support/errors.js';
import { parseJsonOrUndefined } from '../../../support/json.js';
import { UNCONFIRMED_HINT, UnusableReply } from '../../../support/replies.js';
import { poll, retry } from '../../../support/retries.js';
import { isMap, type Json } from '../../../support/values.js';
import { Secrets } from '../../../values/secrets.js';
import type { DriverOptions } from '../../contract/driver.js';
import type { ApiOperation } from './api.js';
import { type Identity, refuseCredentials, signIn } from './credentials.js';
import { innermost, isMissingProject, isThrottling, RequestError } from './errors.js';
import { type Expectation, expectationOf, isUsable } from './replies.js';
import { readSettings, type Settings } from './settings.js';

const ROOT = 'https://deploymentmanager.googleapis.com';
/** Where the APIs of the resources themselves are. */
const RESOURCES_ROOT = 'https://www.googleapis.com';
const NOTICE = 'Google ended support for Deployment Manager in March 2026';
const TIMEOUT = 60_000;

type Method = 'GET' | 'POST' | 'PUT' | 'DELETE';

export interface Call {
  readonly query?: Readonly<Record<string, string | undefined>>;
  readonly body?: object;
  readonly signal?: AbortSignal;
  /** A stricter test of the reply than that of its form. */
  readonly isExpected?: Expectation;
  /** Called with each transient failure. */
  readonly onRetry?: (error: RequestError) => void;
}

/** Requests to one project, with retries and paging. Paths start below `projects/PROJECT/global/`. */
export class Session {
  readonly settings: Settings;
  /** Every secret met so far, to keep out of messages. */
  readonly secrets = new Secrets();
  private identity: Promise<Identity> | undefined;
  private noticed = false;

  constructor(readonly options: DriverOptions) {
    this.settings = readSettings(options);
    this.secrets.add(this.settings.accessToken);
  }

  async project(): Promise<string> {
    return (await this.signedIn()).project;
  }

  async call<T>(method: Method, path: string, call: Call = {}): Promise<T> {
    const project = encodeURIComponent(await this.project());
    const url = this.url(ROOT, `deploymentmanager/v2/projects/${project}/global/${path}`, call);
    const { pollMilliseconds } = this.options;
    const reply = await retry(() => this.send(method, url, call, call.isExpected ?? expectationOf(method, path)), {
      pollMilliseconds,
      signal: call.signal,
      isTransient(error): boolean {
        // A write that got no clear answer may have been carried out, so it is not sent again.
        if (!(error instanceof RequestError)) return error instanceof UnusableReply && method === 'GET';
        if (!(error.isThrottled || error.status === 503 || (method === 'GET' && isUnclear(error.status)))) return false;
        call.onRetry?.(error);
        return true;
      },
      retryAfter: (error) => (error as RequestError).retryAfter,
    });
    return reply as T;
  }

  /** Undefined if there is no such thing. */
  find<T>(path: string, call?: Call): Promise<T | undefined> {
    return this.call<T>('GET', path, call).catch(unlessMissing);
  }

  /** Every page of a collection, whose items come under the last word of its path. */
  async list<T>(path: string, { query, signal, isExpected }: Call = {}): Promise<T[]> {
    const items: T[] = [];
    let pageToken: string | undefined;
    do {
      const page = await this.call<Record<string, unknown>>('GET', path, {
        query: { ...query, pageToken },
        signal,
        isExpected: pageToken ? undefined : isExpected,
      });
      items.push(...((page[path.split('/').at(-1) as string] ?? []) as T[]));
      pageToken = page.nextPageToken as string | undefined;
    } while (pageToken);
    return items;
  }

  /** Waits for an operation to end, whether it succeeds or fails. `each` runs after every poll. */
  finish(
    { name }: ApiOperation,
    signal?: AbortSignal,
    each?: (operation: ApiOperation) => Promise<void>,
  ): Promise<ApiOperation> {
    const look = async (): Promise<ApiOperation | undefined> => {
      const operation = await this.call<ApiOperation>('GET', `operations/${encodeURIComponent(name)}`, { signal });
      await each?.(operation);
      return operation.status === 'DONE' ? operation : undefined;
    };
    return poll(look, { pollMilliseconds: this.options.pollMilliseconds, signal });
  }

  /** Whether a resource of another API exists. Undefined if that cannot be found out, as without the right to read it. */
  exists(address: string): Promise<boolean | undefined> {
    return this.send('GET', this.url(RESOURCES_ROOT, address, {}), {}, (body) => 'name' in body).then(
      () => true,
      (error) => (error instanceof RequestError && error.status === 404 ? false : undefined),
    );
  }

  private url(root: string, path: string, { query = {} }: Call): URL {
    const url = new URL(`${(this.settings.endpoint ?? root).replace(/\/+$/, '')}/${path}`);
    for (const [key, value] of Object.entries(query)) if (value !== undefined) url.searchParams.set(key, value);
    return url;
  }

  private signedIn(): Promise<Identity> {
    if (!this.noticed) this.options.notify(NOTICE);
    this.noticed = true;
    this.identity ??= signIn(this.options.location, this.settings);
    return this.identity;
  }

  /** The library's own errors hold the request, token and all, so none is passed on. */
  private async send(method: Method, url: URL, call: Call, isExpected: Expectation, renewed = false): Promise<Json> {
    const identity = this.signedIn();
    const { client } = await identity;
    await client.getAccessToken().catch((error) => refuseCredentials(this.options.location, error));
    const fail = (status: number, reason: string, throttled?: boolean, retryAfter?: string | null): never => {
      const unsure = method !== 'GET' && isUnclear(status);
      const hint = unsure ? UNCONFIRMED_HINT : undefined;
      throw new RequestError(this.secrets.redact(reason), status, throttled, retryAfter, hint);
    };
    const { body: data, signal } = call;
    const reply = await client
      .request<string>({
        method,
        url,
        data,
        signal,
        timeout: TIMEOUT,
        retry: false,
        responseType: 'text',
        validateStatus: () => true,
      })
      .catch((error) => fail(0, `no answer from ${url.origin}: ${codeOf(error) ?? messageOf(error)}`));
    const { status, data: text = '', headers } = reply;
    if (status === 401 && !renewed) {
      // The library renews a token that runs out, but not one that is withdrawn early.
      if (this.identity === identity) this.identity = undefined;
      return this.send(method, url, call, isExpected, true);
    }
    const body = parseJsonOrUndefined(text) ?? null;
    if (!isUsable(status, body, isExpected)) throw new UnusableReply('Google', url.origin, { status, text });
    if (status < 300) return body;
    const reason = `Google answered ${status}: ${(isMap(body) && innermost(body)) || reply.statusText}`;
    return fail(status, reason, isThrottling(status, body), headers.get('retry-after'));
  }
}

/** Whether a request that failed with this status may have been carried out. */
export function isUnclear(status: number): boolean {
  return status === 0 || status === 408 || status >= 500;
}

export function unlessMissing(error: unknown): undefined {
  if (error instanceof RequestError && error.status === 404 && !isMissingProject(error.message)) return undefined;
  throw error;
}

export function deploymentPath(name: string, below?: string): string {
  return `deployments/${encodeURIComponent(name)}${below === undefined ? '' : `/${below}`}`;
}
