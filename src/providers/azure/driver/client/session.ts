import type { ResourceManagementClient } from '@azure/arm-resources';
import type { DeploymentStack, DeploymentStacksClient } from '@azure/arm-resourcesdeploymentstacks';
import type { TokenCredential } from '@azure/identity';
import { SparkleError } from '../../../../support/errors.js';
import { parseJsonOrUndefined } from '../../../../support/json.js';
import { RequestFailure, UnusableReply } from '../../../../support/replies.js';
import { isMap } from '../../../../support/values.js';
import { Secrets } from '../../../../values/secrets.js';
import type { DriverOptions } from '../../../contract/driver.js';
import { loadOptional } from '../../../shared/optional-packages.js';
import { noSuchStack } from '../../../shared/stack-errors.js';
import { checkStackName } from '../../model/stack-name.js';
import { type ClientError, hintFor, hintForTree, reasonOf } from './errors.js';
import { readSettings, type Settings } from './settings.js';
import { Transport } from './transport.js';

const PACKAGES = {
  '@azure/identity': '~4.13.1',
  '@azure/arm-resources': '^6.1.0',
  '@azure/arm-resourcesdeploymentstacks': '^1.0.0',
};

/** A call that failed after all retries. It keeps no `cause`, which would hold the request and its secrets. */
export class AzureError extends RequestFailure {
  constructor(
    doing: string,
    readonly reason: string,
    /** The last reply's HTTP status. It is 200 for an operation that was accepted and failed later. */
    readonly status: number | undefined,
    hint: string | undefined = hintFor(reason),
  ) {
    super({ message: `could not ${doing}: ${reason}`, hint });
  }
}

const UNKNOWN_CALL = /^(InvalidResourceType|InvalidResourceNamespace|NoRegisteredProviderFound|InvalidApiVersion)/;

/** For `catch`: gives undefined for what is not there. A wrong subscription, and a call that is not known, are a 404 too. */
export function ifAbsent(error: unknown): undefined {
  if (!(error instanceof AzureError) || error.status !== 404) throw error;
  if (error.reason.startsWith('Subscription') || UNKNOWN_CALL.test(error.reason)) throw error;
  return undefined;
}

/** For `catch`: also gives undefined where the endpoint lacks the call, as another cloud or an emulator may. */
export function ifUnsupported(error: unknown): undefined {
  if (!(error instanceof AzureError)) throw error;
  return UNKNOWN_CALL.test(error.reason) || error.status === 405 || error.status === 501 ? undefined : ifAbsent(error);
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
    readonly transport: Transport,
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
    return new Session(options, settings, stacks.deploymentStacks, resources, transport);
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
      if (error instanceof UnusableReply) {
        throw new AzureError(doing, this.secrets.redact(error.summary), undefined, error.problems[0]?.hint);
      }
      if (error instanceof SparkleError) {
        throw new RequestFailure(
          error.problems.map((problem) => ({ ...problem, message: this.secrets.redact(problem.message) })),
        );
      }
      const body = parseJsonOrUndefined(last?.bodyAsText);
      const status = (error as ClientError).statusCode ?? (isMap(body) && body.error ? last?.status : undefined);
      const reason = this.secrets.redact(reasonOf(error, body));
      throw new AzureError(doing, reason, status, hintFor(reason) ?? hintForTree(isMap(body) && body.error));
    }
  }

  /** For a read that only adds detail. If the identity may not make it, the user is told and the work goes on. */
  detail<T>(reading: Promise<T>): Promise<T | undefined> {
    return reading.catch((error: unknown) => {
      if (!(error instanceof AzureError && error.status === 403)) return ifUnsupported(error);
      this.options.notify(`some details are missing: ${error.problems[0]?.message}`);
      return undefined;
    });
  }

  find(name: string): Promise<DeploymentStack | undefined> {
    checkStackName(name);
    const { resourceGroup: group } = this.settings;
    return this.call(`read the stack '${name}'`, () =>
      group ? this.stacks.getAtResourceGroup(group, name) : this.stacks.getAtSubscription(name),
    ).catch((error: unknown) => {
      ifAbsent(error);
      return (error as AzureError).reason.startsWith('ResourceGroupNotFound') ? this.allowMissingGroup() : undefined;
    });
  }

  /** A missing resource group is an error, as its name may be misspelt, unless the location is set to create it. */
  allowMissingGroup(): undefined {
    if (this.settings.createResourceGroup === 'true') return undefined;
    throw new SparkleError({
      message: `${this.place} does not exist in the subscription ${this.settings.subscription}`,
      hint: `check its spelling in the location '${this.options.location}'; to have it created, set createResourceGroup: true and a region`,
    });
  }

  async require(name: string): Promise<DeploymentStack> {
    const stack = await this.find(name);
    if (stack) return stack;
    throw noSuchStack(name, this.place);
  }

  /** Whether the resource group has yet to be created. That is an error unless the location allows it. */
  async lacksGroup(): Promise<boolean> {
    const { resourceGroup: group, createResourceGroup } = this.settings;
    if (!group) return false;
    const mayCreate = createResourceGroup === 'true';
    const isMissing = await this.call(`read ${this.place}`, () => this.resources.resourceGroups.get(group)).then(
      () => false,
      (error: unknown) => {
        // Where the group cannot be read, the calls that need it will tell.
        if ((error as AzureError).status !== 403) ifUnsupported(error);
        const { status, reason } = error as AzureError;
        return status === 404 && (mayCreate || reason.startsWith('ResourceGroupNotFound'));
      },
    );
    if (isMissing) this.allowMissingGroup();
    return isMissing;
  }
}

export async function collect<T>(pages: AsyncIterable<T>): Promise<T[]> {
  const items: T[] = [];
  for await (const item of pages) items.push(item);
  return items;
}

/** The credential does not sign in until a token is requested. */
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
