// The one place that reads the text of AWS's errors, where their codes do not tell them apart.

import { codeOf, messageOf } from '../../../../support/errors.js';
import { RequestFailure, UnusableReply } from '../../../../support/replies.js';
import { isDropped, isUnreachable } from '../../../../support/retries.js';

/** What the SDK throws. */
export interface SdkError extends Error {
  readonly $metadata?: { httpStatusCode?: number; clockSkewCorrected?: boolean; credentialsInvalidated?: boolean };
  readonly $response?: { headers?: Record<string, string> };
}

/** A call that failed and is not retried any more. It keeps no `cause`, whose text could hold a secret. */
export class AwsError extends RequestFailure {
  readonly code: string;
  /** Absent if no reply came from the service. */
  readonly status: number | undefined;
  readonly bucketRegion: string | undefined;
  /** Something replied, but not as the service does. */
  readonly isUnusableReply: boolean;

  /** `reason` is the service's own message, less any secret. */
  constructor(
    doing: string,
    readonly reason: string,
    error: SdkError,
  ) {
    const hint =
      error instanceof UnusableReply ? error.problems[0]?.hint : hintFor(`${error.name} ${codeOf(error)} ${reason}`);
    super({ message: `could not ${doing}: ${reason}`, hint });
    this.code = error.name;
    this.isUnusableReply = error instanceof UnusableReply;
    this.status = error.$metadata?.httpStatusCode;
    this.bucketRegion = error.$response?.headers?.['x-amz-bucket-region'];
  }
}

const TRANSIENT_CODES =
  /^(Throttl|RequestThrottled|RequestLimitExceeded|TooManyRequests|SlowDown|TimeoutError|RequestTimeout)/;

const HINTS: readonly (readonly [RegExp, string])[] = [
  [
    /Region is missing/,
    "set 'region' for the location, or AWS_REGION; to rehearse with no account, use --location local",
  ],
  [/multi-factor/, 'run it in a terminal, which asks for the code, or export temporary credentials'],
  [/ExpiredToken|RequestExpired|TokenProviderError|SSO session/, 'the credentials have expired: sign in again'],
  [
    /CredentialsProviderError/,
    "set 'profile' for the location, or AWS_PROFILE; to rehearse with no account, use --location local",
  ],
  [/InvalidClientTokenId|SignatureDoesNotMatch|InvalidAccessKeyId/, 'check the credentials and the region'],
  [/AccessDenied/, 'grant that action to the user or role that runs sfn'],
  [
    /NoSuchBucket/,
    "create the bucket, or name another with --nesting-bucket; with none named, that of 'sfn bootstrap' is used",
  ],
  [/\bexpress (deployment )?mode/i, 'after an update in express mode has failed, the next one needs --express too'],
  [/disable-rollback/, 'the last operation ran without rollback, so this one needs --no-rollback too'],
  [/ECONNREFUSED|ENOTFOUND|EAI_AGAIN/, "check the network, the region, and 'endpoint' or AWS_ENDPOINT_URL"],
];

function hintFor(text: string): string | undefined {
  return HINTS.find(([pattern]) => pattern.test(text))?.[1];
}

export function reasonOf(error: SdkError): string {
  if (error instanceof UnusableReply) return error.summary;
  const [first = ''] = messageOf(error).split('\n  Deserialization error');
  const status = error.$metadata?.httpStatusCode;
  if (error.name === 'Error' && status && status >= 300) return `HTTP ${status}`;
  return first && first !== 'UnknownError' ? first : (codeOf(error) ?? `${error.name} (HTTP ${status})`);
}

export function isTransient(error: SdkError): boolean {
  const { httpStatusCode: status = 0, clockSkewCorrected, credentialsInvalidated } = error.$metadata ?? {};
  if (clockSkewCorrected || credentialsInvalidated || [429, 500, 502, 503, 504].includes(status)) return true;
  return error instanceof UnusableReply || isUnreachable(error) || isDropped(error) || TRANSIENT_CODES.test(error.name);
}

/** Whether the stack or change set that was asked for is not there. */
function isAbsent(error: unknown): boolean {
  if (!(error instanceof AwsError)) return false;
  if (error.code.startsWith('ChangeSetNotFound')) return true;
  return error.code === 'ValidationError' && /^(Stack|ChangeSet)\b.* does not exist/.test(error.reason);
}

export function hasCode(error: unknown, code: RegExp): error is AwsError {
  return error instanceof AwsError && code.test(error.code);
}

/** Whether a call is not allowed, or not known to the endpoint. */
export function isUnavailable(error: unknown): boolean {
  if (hasCode(error, /^(AccessDenied|InvalidAction|NotImplemented|Un(known|supported)(Action|Operation))/)) return true;
  return error instanceof AwsError && [404, 405, 501].includes(error.status ?? 0);
}

/** For `catch`: gives undefined for what is not there. */
export function ifAbsent(error: unknown): undefined {
  if (!isAbsent(error)) throw error;
  return undefined;
}

/** For `catch`: CloudFormation answers with an error where an export has no importers. */
export function ifNotImported(error: unknown): undefined {
  if (!hasCode(error, /^ValidationError/) || !/is not imported by any stack|does not exist/.test(error.reason))
    throw error;
  return undefined;
}

/** For `catch`: gives undefined for an error with such a code. */
export function ifCode(code: RegExp): (error: unknown) => undefined {
  return (error) => {
    if (!hasCode(error, code)) throw error;
    return undefined;
  };
}

/** For `catch`, after a call that the work can do without: gives undefined if the endpoint answered with a refusal. */
export function ifRefused(error: unknown): undefined {
  if (!(error instanceof AwsError) || error.status === undefined || isCredentialsError(error)) throw error;
  return undefined;
}

export function isCredentialsError({ code, reason }: AwsError): boolean {
  const pattern = /ExpiredToken|ProviderError|InvalidClientTokenId|SignatureDoesNotMatch|InvalidAccessKeyId|AssumeRole/;
  return pattern.test(`${code} ${reason}`);
}

export function saysNoChanges(reason: string | undefined): boolean {
  return /didn't contain changes|No updates are to be performed/.test(reason ?? '');
}

/** Why an import was refused, if it is for one of the usual reasons. `stack` is the ID of the one that holds it. */
export function importRefusalIn(
  reason: string,
): { kind: 'held'; stack: string } | { kind: 'absent' | 'unsupported' } | undefined {
  const stack = /already exists in stack (\S*[\w-])/.exec(reason)?.[1];
  if (stack) return { kind: 'held', stack };
  if (/not supported for resource import/.test(reason)) return { kind: 'unsupported' };
  return /not ?found|does not exist(?! in the template)/i.test(reason) ? { kind: 'absent' } : undefined;
}

export function saysValidationFailed(reason: string): boolean {
  return reason.includes('EarlyValidation');
}

/** Whether a hook or early validation failed a change set. Their findings are not in the reason. */
export function saysCheckFailed(reason: string): boolean {
  return saysValidationFailed(reason) || /\bhook(s|\(s\))?(?![\w-])/i.test(reason.replace(/'[^']*'/g, ''));
}

/** Whether a text holds what a change set puts in place of a value that it does not know. */
export function isPlaceholderText(text: string): boolean {
  return /\{\{(changeSet|IntrinsicFunction):/.test(text);
}

/** Whether a text holds what a change set puts in place of a long value. */
export function isTruncated(text: string): boolean {
  return text.includes('(Truncated-Signature)');
}

export function saysCancelled(reason: string | undefined): boolean {
  return /^Resource \w+ cancelled|^Update (was )?cancell?ed\.?$/i.test(reason ?? '');
}

/** Whether a reason only points at other failures. */
export function saysCausedByOthers(reason: string | undefined): boolean {
  return /^(The following resource\(s\) failed|Embedded stack )/.test(reason ?? '');
}

export function capabilitiesIn(reason: string | undefined): string[] {
  return /Requires capabilities/.test(reason ?? '') ? (reason?.match(/CAPABILITY_[A-Z_]+/g) ?? []) : [];
}
