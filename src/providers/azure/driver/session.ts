import type { ResourceManagementClient } from '@azure/arm-resources';
import type { DeploymentStack, DeploymentStacksClient } from '@azure/arm-resourcesdeploymentstacks';
import type { TokenCredential } from '@azure/identity';
import { SparkleError } from '../../../support/errors.js';
import { isMap } from '../../../support/values.js';
import type { DriverOptions } from '../../contract/driver.js';
import { loadOptional } from '../../shared/optional-packages.js';
import { Secrets } from '../../shared/secrets.js';
import { checkStackName } from '../model/stack-name.js';
import { type ClientError, hintFor, parsedOrNothing, reasonOf } from './errors.js';
import { readSettings, type Settings } from './settings.js';
import { Transport } from './transport.js';

const PACKAGES = {
  '@azure/identity': '~4.13.1',
  '@azure/arm-resources': '^6.1.0',
  '@azure/arm-resourcesdeploymentstacks': '^1.0.0',
};

/** A call that failed for good. It keeps no `cause`, which would hold the request and its secrets. */
export class AzureError extends SparkleError {
  constructor(
    doing: string,
    readonly reason: string,
    /** Of the last reply. An operation that failed while it ran has a status of success. */
    readonly status: number | undefined,
  ) {
    super({ message: `could not ${doing}: ${reason}`, hint: hintFor(reason) });
  }
}

/** For `catch`: gives undefined for what is not there. A wrong subscription is a 404 too. */
export function ifAbsent(error: unknown): undefined {
  if (error instanceof AzureError && error.status === 404 && !/^Subscription/.test(error.reason)) return undefined;
  throw error;
}

/** For `catch`: also gives undefined where the endpoint lacks the call, as another cloud or an emulator may. */
export function ifUnoffered(error: unknown): undefined {
  if (!(error instanceof AzureError)) throw error;
  const isUnknown = /^(InvalidResourceType|NoRegisteredProviderFound|InvalidApiVersion)/.test(error.reason);
  return isUnknown || error.status === 405 || error.status === 501 ? undefined : ifAbsent(error);
}

/** What a long-running call of the client libraries takes. */
export interface CallOptions {
  readonly updateIntervalInMs?: number;
  onResponse(response: { readonly status: number; readonly bodyAsText?: string | null }): void;
}

/** The clients of one location. */
export class Session {
  readonly secrets: Secrets = new Secrets();

  private constructor(
    readonly options: DriverOptions,
    readonly settings: Settings,
    readonly stacks: DeploymentStacksClient['deploymentStacks'],
    readonly resources: ResourceManagementClient,
  ) {
    this.secrets.add([settings.clientSecret, settings.accessToken]);
  }

  static async open(options: DriverOptions): Promise<Session> {
    const settings = readSettings(options);
    const [{ DeploymentStacksClient }, { ResourceManagementClient }, credential] = await loadOptional(
      'Azure',
      PACKAGES,
      () =>
        Promise.all([
          import('@azure/arm-resourcesdeploymentstacks'),
          import('@azure/arm-resources'),
          credentialFor(settings),
        ]),
    );
    const { endpoint, subscription } = settings;
    const where = { endpoint, $host: endpoint, allowInsecureConnection: endpoint.startsWith('http:') };
    const stacks = new DeploymentStacksClient(credential, subscription, { ...where });
    const resources = new ResourceManagementClient(credential, subscription, { ...where });
    const transport = new Transport(settings, credential, options.pollMilliseconds);
    for (const client of [stacks, resources]) transport.attach(client.pipeline);
    return new Session(options, settings, stacks.deploymentStacks, resources);
  }

  /** Such as `the resource group 'shop'`. */
  get place(): string {
    const { resourceGroup, subscription } = this.settings;
    return resourceGroup ? `the resource group '${resourceGroup}'` : `the subscription ${subscription}`;
  }

  async call<T>(doing: string, work: (options: CallOptions) => Promise<T>): Promise<T> {
    let last: Parameters<CallOptions['onResponse']>[0] | undefined;
    const onResponse: CallOptions['onResponse'] = (response) => {
      last = response;
    };
    try {
      return await work({ updateIntervalInMs: this.options.pollMilliseconds, onResponse });
    } catch (error) {
      if (error instanceof SparkleError) {
        throw new SparkleError(
          error.problems.map((problem) => ({ ...problem, message: this.secrets.redact(problem.message) })),
        );
      }
      const body = parsedOrNothing(last?.bodyAsText);
      const status = (error as ClientError).statusCode ?? (isMap(body) && body.error ? last?.status : undefined);
      throw new AzureError(doing, this.secrets.redact(reasonOf(error, body)), status);
    }
  }

  /** For what only adds detail. Where the identity may not read it, that is said, and the work goes on. */
  detail<T>(reading: Promise<T>): Promise<T | undefined> {
    return reading.catch((error: unknown) => {
      if (!(error instanceof AzureError && error.status === 403)) return ifUnoffered(error);
      this.options.notify(`some details are missing: ${error.problems[0]?.message}`);
      return undefined;
    });
  }

  find(name: string): Promise<DeploymentStack | undefined> {
    checkStackName(name);
    const { resourceGroup: group } = this.settings;
    return this.call(`read the stack '${name}'`, () =>
      group ? this.stacks.getAtResourceGroup(group, name) : this.stacks.getAtSubscription(name),
    ).catch(ifAbsent);
  }

  async require(name: string): Promise<DeploymentStack> {
    const stack = await this.find(name);
    if (stack) return stack;
    throw new SparkleError({
      message: `no stack named '${name}' in ${this.place}`,
      hint: 'sfn list shows those that there are',
    });
  }

  /** Whether the resource group has yet to be made. If it may not be, that is an error. */
  async lacksGroup(): Promise<boolean> {
    const { resourceGroup: group, createResourceGroup } = this.settings;
    if (!group) return false;
    const mayMake = createResourceGroup === 'true';
    const isMissing = await this.call(`read ${this.place}`, () => this.resources.resourceGroups.get(group)).then(
      () => false,
      (error: unknown) => {
        // Where the group cannot be read, the calls that need it will tell.
        if ((error as AzureError).status !== 403) ifUnoffered(error);
        const { status, reason } = error as AzureError;
        return status === 404 && (mayMake || reason.startsWith('ResourceGroupNotFound'));
      },
    );
    if (!isMissing || mayMake) return isMissing;
    throw new SparkleError({
      message: `${this.place} does not exist`,
      hint: `to have it made, set createResourceGroup: true and a region for the location '${this.options.location}'`,
    });
  }
}

export async function collect<T>(pages: AsyncIterable<T>): Promise<T[]> {
  const items: T[] = [];
  for await (const item of pages) items.push(item);
  return items;
}

/** It looks for nothing until a token is asked for. */
async function credentialFor({
  accessToken,
  tenant,
  clientId,
  clientSecret,
  authorityHost,
}: Settings): Promise<TokenCredential> {
  if (accessToken) return { getToken: async () => ({ token: accessToken, expiresOnTimestamp: Infinity }) };
  const { ClientSecretCredential, DefaultAzureCredential } = await import('@azure/identity');
  // Otherwise the library asks the public cloud about that host, which knows no private one.
  const authority = authorityHost ? { authorityHost, disableInstanceDiscovery: true } : {};
  if (tenant && clientId && clientSecret) return new ClientSecretCredential(tenant, clientId, clientSecret, authority);
  return new DefaultAzureCredential({ ...authority, tenantId: tenant, managedIdentityClientId: clientId });
}
