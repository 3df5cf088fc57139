import type { Agent } from 'node:http';
import type { CloudFormation } from '@aws-sdk/client-cloudformation';
import { SparkleError } from '../../../../support/errors.js';
import { once } from '../../../../support/once.js';
import { UnusableReply } from '../../../../support/replies.js';
import { isUnreachable, poll, retry } from '../../../../support/retries.js';
import { own } from '../../../../support/values.js';
import { Secrets } from '../../../../values/secrets.js';
import type { CloudIdentity, DeployRequest, DriverOptions } from '../../../contract/driver.js';
import { createCatalog } from '../../model/catalog/index.js';
import type { Catalog } from '../../model/catalog/spec.js';
import { type ClientOptions, type Connection, connect } from './connection.js';
import { AwsError, isCredentialsError, isTransient, reasonOf, type SdkError } from './errors.js';
import { REPLY_CHECK } from './replies.js';
import type { Settings } from './settings.js';

/** For an address that has never replied, which may be wrong, and for a call that the work can do without. */
const FEW_ATTEMPTS = 3;

interface IdentityLookup {
  readonly identity: CloudIdentity;
  /** Why the identity lacks its account. */
  readonly failure?: AwsError;
}

/** What the sessions of one location share. */
interface Shared {
  readonly connection: Connection;
  readonly catalog: Catalog;
  readonly notices: Set<string>;
  readonly sessions: Map<string, Session>;
  identity?: () => Promise<IdentityLookup>;
}

/** A location's client, and what every call to it needs: retries, clear errors and masked secrets. */
export class Session {
  readonly settings: Settings;
  readonly api: CloudFormation;
  readonly catalog: Catalog;
  readonly secrets: Secrets = new Secrets();

  private constructor(
    readonly options: DriverOptions,
    private readonly shared: Shared,
  ) {
    const { connection } = shared;
    this.settings = connection.settings;
    this.api = connection.api;
    this.catalog = shared.catalog;
    this.secrets.add([this.settings.secretAccessKey, this.settings.sessionToken]);
  }

  static open(options: DriverOptions, httpsAgent?: Agent): Session {
    const connection = connect(options, httpsAgent);
    return new Session(options, { connection, catalog: createCatalog([]), notices: new Set(), sessions: new Map() });
  }

  /** Each stack has a session of its own, so that its secrets are not masked in what other stacks return. */
  forStack(name: string): Session {
    const session = this.shared.sessions.get(name) ?? new Session(this.options, this.shared);
    this.shared.sessions.set(name, session);
    return session;
  }

  /** Whether the endpoint is the moto emulator. It is known after the first call to CloudFormation. */
  get isMoto(): boolean {
    return /^Werkzeug\//.test(this.shared.connection.server ?? '');
  }

  region(): Promise<string> {
    return this.call('find the region', () => this.api.config.region());
  }

  /** A client of another service, with the location's region and credentials, whose replies are checked. */
  async client<Client extends { middlewareStack: Parameters<typeof REPLY_CHECK.applyToStack>[0] }, More = object>(
    Service: new (options: ClientOptions & NoInfer<More>) => Client,
    more?: More,
  ): Promise<Client> {
    const region = await this.region();
    const client = new Service({ ...this.shared.connection.clientOptions, region, ...(more as More) });
    REPLY_CHECK.applyToStack(client.middlewareStack);
    return client;
  }

  /** The account and region that the credentials lead to. If STS is not available, a notice says so. */
  identity(): Promise<IdentityLookup> {
    this.shared.identity ??= once(() => this.askIdentity());
    return this.shared.identity();
  }

  private async askIdentity(): Promise<IdentityLookup> {
    const region = await this.region();
    const sts = await this.client((await import('@aws-sdk/client-sts')).STS);
    try {
      const doing = 'find out which account the credentials belong to';
      const { Account: account } = await this.callOptional(doing, () => sts.getCallerIdentity({}));
      return { identity: { ...(account && { account }), region } };
    } catch (error) {
      if (!(error instanceof AwsError) || isCredentialsError(error)) throw error;
      this.notifyOnce(`the AWS account is not known, because sts:GetCallerIdentity failed: ${error.reason}`);
      return { identity: { region }, failure: error };
    }
  }

  notifyOnce(message: string): void {
    if (!this.shared.notices.has(message)) this.options.notify(message);
    this.shared.notices.add(message);
  }

  /** Runs `work` with retries. `doing` completes the message "could not …". `work` gets the attempt's number. */
  async call<T>(
    doing: string,
    work: (attempt: number) => Promise<T>,
    signal?: AbortSignal,
    attempts?: number,
  ): Promise<T> {
    let unanswered = 0;
    const isRetryable = (error: SdkError): boolean => {
      if (isUnreachable(error) && this.shared.connection.server === undefined) return ++unanswered < FEW_ATTEMPTS;
      // moto answers 500 for what it has not implemented, which no retry will change.
      return isTransient(error) && !(this.isMoto && error.$metadata?.httpStatusCode === 500);
    };
    try {
      const pace = { pollMilliseconds: this.options.pollMilliseconds, signal, attempts };
      return await retry(work, { ...pace, isTransient: (error) => isRetryable(error as SdkError) });
    } catch (error) {
      const isExplained = error instanceof SparkleError && !(error instanceof UnusableReply);
      if (signal?.aborted || isExplained || !(error instanceof Error)) throw error;
      throw new AwsError(doing, this.secrets.redact(reasonOf(error)), error);
    }
  }

  /** Like `call`, but gives up soon, because the caller can do without the answer. */
  callOptional<T>(doing: string, work: () => Promise<T>): Promise<T> {
    return this.call(doing, work, undefined, FEW_ATTEMPTS);
  }

  /** Each page is retried by itself, so a long list is never started again. */
  async *pages<T extends { NextToken?: string }>(
    doing: string,
    fetch: (NextToken: string | undefined) => Promise<T>,
    signal?: AbortSignal,
  ): AsyncGenerator<T> {
    let token: string | undefined;
    do {
      const page = await this.call(doing, () => fetch(token), signal);
      yield page;
      token = page.NextToken;
    } while (token);
  }

  /** The items of every page. */
  async all<T extends { NextToken?: string }, Item>(
    doing: string,
    fetch: (NextToken: string | undefined) => Promise<T>,
    itemsOf: (page: T) => Item[] | undefined,
  ): Promise<Item[]> {
    const items: Item[] = [];
    for await (const page of this.pages(doing, fetch)) items.push(...(itemsOf(page) ?? []));
    return items;
  }

  poll<T>(look: () => Promise<T | undefined>, signal?: AbortSignal): Promise<T> {
    return poll(look, { pollMilliseconds: this.options.pollMilliseconds, signal });
  }

  /** Masks a request's secrets from now on, since services quote the values that they refuse. */
  addSecrets(request: DeployRequest): void {
    for (const name of request.secrets) this.secrets.add(own(request.parameters, name));
  }
}
