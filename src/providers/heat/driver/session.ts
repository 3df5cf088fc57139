import { RequestFailure } from '../../../support/replies.js';
import { asMap } from '../../../support/values.js';
import { Secrets } from '../../../values/secrets.js';
import type { DriverOptions } from '../../contract/driver.js';
import { noSuchStack } from '../../shared/stack-errors.js';
import { type Reply, type Request, send } from './http.js';
import { type Access, signIn } from './keystone.js';
import type { Settings } from './settings.js';

/** A request that Heat refused. `type` is the name of its exception. */
export class Refusal extends RequestFailure {
  constructor(
    message: string,
    readonly status: number,
    readonly type: string,
  ) {
    super(message);
  }
}

export interface StackAddress {
  readonly name: string;
  readonly id: string;
}

export function urlOf({ name, id }: StackAddress, below: string = ''): string {
  return `/stacks/${encodeURIComponent(name)}/${id}${below}`;
}

/** The stack that one of Heat's links leads to. Its host is not used, since a proxy may have made it wrong. */
export function addressIn(url: string | undefined): StackAddress | undefined {
  const [, name, id] = /\/stacks\/([^/]+)\/([^/?]+)$/.exec(url ?? '') ?? [];
  return name && id ? { name: decodeURIComponent(name), id } : undefined;
}

type Call = Pick<Request, 'body' | 'writes' | 'signal'>;

/** Requests to one project's Heat. */
export class Session {
  /** Every secret met so far, to keep out of Heat's messages. */
  readonly secrets = new Secrets();
  private signingIn: Promise<Access> | undefined;

  constructor(
    readonly options: DriverOptions,
    private readonly settings: Settings,
  ) {}

  access(): Promise<Access> {
    this.signingIn ??= signIn(this.settings, this.options).catch((error: unknown) => {
      this.signingIn = undefined;
      throw error;
    });
    return this.signingIn;
  }

  /** `expected` is the member of the reply to give, or else a test of the reply, whose whole body is then given. */
  async call<T>(
    method: Request['method'],
    path: string,
    expected: string | Request['expects'],
    call: Call = {},
  ): Promise<T> {
    const isKey = typeof expected === 'string';
    const expects = (reply: Reply): boolean =>
      reply.status < 300 && (isKey ? reply.body[expected] instanceof Object : expected(reply));
    const reply = await this.request(method, path, { ...call, expects });
    if (reply.status >= 400) throw this.refusal(reply, call);
    return (isKey ? reply.body[expected] : reply.body) as T;
  }

  async delete(address: StackAddress): Promise<void> {
    await this.call('DELETE', urlOf(address), ({ status }) => status === 204, { writes: true });
  }

  /** An administrator's list of stacks spans all projects, so a name is looked up and never searched for. */
  async find(name: string): Promise<StackAddress | undefined> {
    const reply = await this.request('GET', `/stacks/${encodeURIComponent(name)}`, {
      expects: ({ headers, body }) => addressIn(headers.location) !== undefined || 'stacks' in body,
    });
    const found = addressIn(reply.headers.location);
    // Heat also takes an ID, or the name of one of its own routes.
    if (found || reply.body.stacks) return found?.name === name ? found : undefined;
    const refusal = this.refusal(reply, {});
    if (refusal.type === 'EntityNotFound') return undefined;
    throw refusal;
  }

  async require(name: string): Promise<StackAddress> {
    const found = await this.find(name);
    if (found) return found;
    throw noSuchStack(name, `the location '${this.options.location}'`);
  }

  private async request(
    method: Request['method'],
    path: string,
    call: Call & Pick<Request, 'expects'>,
    isRenewed: boolean = false,
  ): Promise<Reply> {
    const access = this.access();
    const { endpoint, token } = await access;
    this.secrets.add(token);
    const url = endpoint.replace(/\/+$/, '') + path;
    const reply = await send({ ...call, service: 'Heat', method, url, token }, this.settings, this.options);
    if (reply.status !== 401 || isRenewed || token === undefined) return reply;
    // A token may run out during a long operation.
    if (this.signingIn === access) this.signingIn = undefined;
    return this.request(method, path, call, true);
  }

  private refusal({ status, body }: Reply, { writes }: Call): Refusal {
    const { type = '', message = body.message } = asMap(body.error);
    const unsure = writes && status > 500 ? '; it may have been carried out all the same' : '';
    const reason = message
      ? `Heat answered ${status}: ${message}`
      : `the endpoint answered ${status}, and not as Heat does`;
    return new Refusal(this.secrets.redact(reason) + unsure, status, String(type));
  }
}
