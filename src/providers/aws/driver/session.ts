import type { Agent } from 'node:http';
import { CloudFormation, type CloudFormationClientConfig } from '@aws-sdk/client-cloudformation';
import { SparkleError } from '../../../support/errors.js';
import { isUnreachable, poll, retry } from '../../../support/retries.js';
import { type Json, own } from '../../../support/values.js';
import type { DeployRequest, DriverOptions } from '../../contract/driver.js';
import { Secrets } from '../../shared/secrets.js';
import { createCatalog } from '../model/catalog/index.js';
import type { Catalog } from '../model/catalog/spec.js';
import { credentialsFor } from './credentials.js';
import { AwsError, isTransient, reasonOf, type SdkError } from './errors.js';
import { readSettings, type Settings } from './settings.js';

const TRIES_BEFORE_FIRST_REPLY = 3;
const NO_NODE_NOTICE = 'AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED';

/** One location's client, and what every call to it needs: retries, clear errors and no secrets. */
export class Session {
  readonly settings: Settings;
  readonly catalog: Catalog = createCatalog([]);
  readonly api: CloudFormation;
  /** What all of the location's clients share. Retries are ours, so that they cover a whole call and can be aborted. */
  readonly common: Pick<CloudFormationClientConfig, 'profile' | 'maxAttempts' | 'requestHandler'> & {
    endpoint?: string;
  };
  readonly secrets: Secrets = new Secrets();
  /** The `Server` header, once anything has replied. */
  private server: string | undefined;

  constructor(
    readonly options: DriverOptions,
    httpsAgent?: Agent,
  ) {
    this.settings = readSettings(options);
    const { profile, endpoint, secretAccessKey, sessionToken } = this.settings;
    const fallbackRegion = profile || process.env.AWS_REGION ? undefined : process.env.AWS_DEFAULT_REGION;
    const region = this.settings.region ?? (fallbackRegion || undefined);
    this.secrets.add([secretAccessKey, sessionToken]);
    const requestHandler = { connectionTimeout: 10_000, socketTimeout: 60_000, httpsAgent };
    this.common = { profile, endpoint, maxAttempts: 1, requestHandler };
    const credentials = credentialsFor({ ...this.settings, region }, options, requestHandler);
    this.api = withoutNodeNotice(() => new CloudFormation({ ...this.common, region, credentials }));
    this.api.middlewareStack.add(
      (next) => async (args) => {
        const result = await next(args);
        this.server = (result as { response: SdkError['$response'] }).response?.headers?.server ?? '';
        return result;
      },
      { step: 'deserialize', priority: 'low' },
    );
  }

  /** Whether the endpoint is moto, whose change sets drop a stack's outputs, exports and tags. Known after one call. */
  get isMoto(): boolean {
    return /^Werkzeug\//.test(this.server ?? '');
  }

  /** `doing` completes "could not …". `work` is told which try it is. */
  async call<T>(doing: string, work: (attempt: number) => Promise<T>, signal?: AbortSignal): Promise<T> {
    let tries = 0;
    const mayPass = (error: SdkError): boolean => {
      // A wrong address should fail at once, and moto's internal errors never pass.
      if (isUnreachable(error) && this.server === undefined) return ++tries < TRIES_BEFORE_FIRST_REPLY;
      return isTransient(error) && !(this.isMoto && error.$metadata?.httpStatusCode === 500);
    };
    try {
      const { pollMilliseconds } = this.options;
      return await retry(work, { pollMilliseconds, signal, isTransient: (error) => mayPass(error as SdkError) });
    } catch (error) {
      if (signal?.aborted || error instanceof SparkleError || !(error instanceof Error)) throw error;
      throw new AwsError(doing, this.secrets.redact(reasonOf(error)), error);
    }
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

  /** Learns a request's secrets, since services quote the values that they refuse. */
  conceal(request: DeployRequest): void {
    for (const name of request.secrets) this.secrets.add(own(request.parameters, name));
  }
}

/** A parameter's value as CloudFormation takes it. */
export function parameterText(value: Json): string {
  if (Array.isArray(value)) return value.map(parameterText).join(',');
  if (value === null) return '';
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** The SDK decides once, as its first client is made, whether to print its notice about Node's version. */
function withoutNodeNotice<T>(make: () => T): T {
  if (process.env[NO_NODE_NOTICE] !== undefined) return make();
  process.env[NO_NODE_NOTICE] = 'true';
  try {
    return make();
  } finally {
    delete process.env[NO_NODE_NOTICE];
  }
}
