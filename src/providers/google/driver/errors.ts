import { parseJsonOrUndefined } from '../../../support/json.js';
import { RequestFailure } from '../../../support/replies.js';
import { asList, asMap, isMap, type Json } from '../../../support/values.js';
import type { Secrets } from '../../../values/secrets.js';
import type { ApiError, ApiOperation } from './api.js';

const HINTS: Readonly<Record<number, string>> = {
  401: 'the credentials are no longer accepted: sign in again',
  403: 'check that the API is enabled in the project, and that you have roles/deploymentmanager.editor',
  409: 'something else is changing the stack: wait for it, and try again',
  412: 'something else has changed the stack: plan again',
};

/** A request that the service refused, or that got no answer, in which case its status is 0. */
export class RequestError extends RequestFailure {
  constructor(
    message: string,
    readonly status: number,
    readonly isThrottled: boolean = false,
    readonly retryAfter?: string | null,
    hint: string | undefined = isThrottled
      ? 'try again later'
      : isMissingProject(message)
        ? "check the spelling of the location's project"
        : HINTS[status],
  ) {
    super({ message, hint });
  }
}

/** Whether a refusal is about the project itself, and not about something in it. */
export function isMissingProject(message: string): boolean {
  return /'projects\/[^/']+'|(find|unknown|invalid) project\b|\bproject \S+ (was |is )?(not found|does not exist)/i.test(
    message,
  );
}

/** Throttling comes as 429, or as 403 with a reason. A spent daily quota does not pass by waiting. */
export function isThrottling(status: number, body: Json): boolean {
  const reasons = asList(asMap(asMap(body).error).errors).map((error) => String(asMap(error).reason));
  return status === 429 || (status === 403 && reasons.some((reason) => /rateLimitExceeded/i.test(reason)));
}

/** The innermost message. The service wraps another API's reply as JSON within its own message. */
export function innermost(value: Json | undefined): string | undefined {
  if (isMap(value)) return innermost(value.ResourceErrorMessage ?? value.error ?? value.message);
  if (typeof value !== 'string') return undefined;
  return (value.startsWith('{') && innermost(parseJsonOrUndefined(value))) || value;
}

export interface ApiFailure {
  /** The resource that failed, if the error names one. */
  readonly resource?: string;
  readonly reason: string;
}

export function failureOf({ code, location, message }: ApiError): ApiFailure {
  return {
    resource: /\/resources\/([^/>]+?)(?:->|$)/.exec(location ?? '')?.[1],
    reason: innermost(message) ?? code ?? 'failed',
  };
}

/** Why an operation failed. There is at least one. */
export function failuresOf({
  error,
  httpErrorMessage,
  httpErrorStatusCode,
}: ApiOperation): [ApiFailure, ...ApiFailure[]] {
  const [first, ...rest] = (error?.errors ?? []).map(failureOf);
  return [first ?? { reason: httpErrorMessage ?? `failed with status ${httpErrorStatusCode ?? 'unknown'}` }, ...rest];
}

/** The same as sentences that name their resources, with secrets masked. */
export function failureReasons(operation: ApiOperation, secrets: Secrets): string[] {
  return failuresOf(operation).map(({ resource, reason }) =>
    secrets.redact(resource === undefined ? reason : `${resource}: ${reason}`),
  );
}
