// The parts of Deployment Manager's v2 resources that the driver reads.

export interface ApiError {
  readonly code?: string;
  /** Such as `/deployments/shop/resources/assets`. */
  readonly location?: string;
  readonly message?: string;
}

export interface ApiOperation {
  readonly name: string;
  readonly operationType?: string;
  readonly status: 'PENDING' | 'RUNNING' | 'DONE';
  readonly targetId?: string;
  readonly targetLink?: string;
  readonly insertTime?: string;
  readonly endTime?: string;
  readonly error?: { readonly errors?: readonly ApiError[] };
  readonly httpErrorStatusCode?: number;
  readonly httpErrorMessage?: string;
  readonly warnings?: readonly ApiError[];
}

export interface ApiDeployment {
  readonly id?: string;
  readonly name: string;
  readonly description?: string;
  readonly fingerprint: string;
  readonly insertTime?: string;
  readonly labels?: readonly { readonly key: string; readonly value?: string }[];
  /** The URL of the last manifest that was deployed in full. */
  readonly manifest?: string;
  /** The latest, which may be only a preview. */
  readonly operation?: ApiOperation;
  /** What is being previewed or deployed, or failed to be. */
  readonly update?: { readonly manifest?: string };
}

export interface ApiTarget {
  readonly config?: { readonly content?: string };
  readonly imports?: readonly { readonly name: string; readonly content?: string }[];
}

export interface ApiManifest extends ApiTarget {
  readonly name: string;
  readonly insertTime?: string;
  /** YAML. */
  readonly layout?: string;
  /** YAML: every resource, once the templates have been expanded. */
  readonly expandedConfig?: string;
}

export interface ApiResource {
  readonly name: string;
  readonly type: string;
  readonly url?: string;
  /** Absent until the resource has been made. */
  readonly manifest?: string;
  /** YAML, with references still as text. */
  readonly properties?: string;
  readonly updateTime?: string;
  readonly update?: {
    readonly intent?: string;
    readonly state?: string;
    readonly properties?: string;
    readonly error?: ApiOperation['error'];
  };
}

export function labelsOf(deployment: ApiDeployment): Record<string, string> {
  return Object.fromEntries((deployment.labels ?? []).map(({ key, value = '' }) => [key, value]));
}

export function labelList(tags: Readonly<Record<string, string>>): ApiDeployment['labels'] {
  return Object.entries(tags).map(([key, value]) => ({ key, value }));
}

/** Whether a resource has been made, and is not only previewed or on its way. */
export function isCreated({ manifest, update }: ApiResource): boolean {
  return Boolean(manifest) || !update || /^(UPDATE|PATCH)$/.test(update.intent ?? '');
}

/** An operation can be DONE and have failed. */
export function hasFailed({ error, httpErrorStatusCode = 0 }: ApiOperation): boolean {
  return Object.values(error ?? {}).flat().length > 0 || httpErrorStatusCode >= 400;
}

/** Whether an operation leaves the real resources alone. */
export function isPreviewOperation({ operationType = '' }: ApiOperation): boolean {
  return /preview/i.test(operationType);
}

/** The service writes times with an offset. */
export function isoTime(time: string | undefined): string | undefined {
  return time === undefined || Number.isNaN(Date.parse(time)) ? undefined : new Date(time).toISOString();
}

export function byAge(one: { readonly insertTime?: string }, other: { readonly insertTime?: string }): number {
  return Date.parse(one.insertTime ?? '') - Date.parse(other.insertTime ?? '');
}
