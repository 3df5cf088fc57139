import { codeOf, messageOf } from '../../../../support/errors.js';
import { parseJsonOrUndefined } from '../../../../support/json.js';
import { isMap } from '../../../../support/values.js';

/** One failure within ARM's tree of errors. */
export interface Cause {
  readonly code: string;
  readonly message: string;
  /** The IDs of what failed, outermost first. */
  readonly targets: readonly string[];
}

const MAX_DEPTH = 32;

/** Azure's refusal to change a stack whose list of resources may be wrong. */
export const OUT_OF_SYNC = /OutOfSync|accurate list of managed resources/i;

export const OUT_OF_SYNC_HINT =
  'check with sfn describe that the stack lists only its own resources, then set bypass_stack_out_of_sync_error: true for the location and run this again';

export const DETACH_HINT =
  'to let go of what Azure cannot delete, run this again with action_on_unmanage: detachAll for the location, then restore that setting';

const HINTS: readonly (readonly [RegExp, string])[] = [
  [OUT_OF_SYNC, OUT_OF_SYNC_HINT],
  [/DeploymentStack(Delete|Purge)ResourcesFailed/, DETACH_HINT],
  [/ExpiredAuthenticationToken/, 'the credentials have expired: sign in again'],
  [/InvalidAuthenticationToken/, "check the location's tenant and credentials"],
  [/AuthorizationFailed/, 'give the identity that runs sfn a role with that action'],
  [/SubscriptionNotFound|InvalidSubscriptionId/, "check the location's subscription"],
  [/ResourceGroupNotFound/, "check the location's resource_group"],
  [/NonTerminalState|DeploymentActive/, 'another operation is running: follow it with sfn events, then try again'],
  [/ECONNREFUSED|ENOTFOUND|EAI_AGAIN/, "check the network, and the location's endpoint"],
];

export function hintFor(reason: string): string | undefined {
  return HINTS.find(([pattern]) => pattern.test(reason))?.[1];
}

/** The remedy for any of the errors in ARM's tree, outer ones included. */
export function hintForTree(error: unknown): string | undefined {
  return hintFor(JSON.stringify(error ?? ''));
}

/**
 * The innermost errors. The outer ones only say that a deployment failed, and a resource's own
 * error is often JSON inside a message.
 */
export function causesOf(error: unknown, outer: readonly string[] = [], depth = 0): Cause[] {
  if (!isMap(error) || depth > MAX_DEPTH) return [];
  const read = (key: string): unknown => Object.entries(error).find(([name]) => name.toLowerCase() === key)?.[1];
  const [code, message, target] = ['code', 'message', 'target']
    .map(read)
    .map((each) => (typeof each === 'string' ? each : ''));
  const targets = target?.startsWith('/') ? [...outer, target] : outer;
  const inner = [read('error'), read('details'), parseJsonOrUndefined(message)].flat();
  const below = inner.flatMap((each) => causesOf(each, targets, depth + 1));
  return below.length > 0 || !(code || message) ? below : [{ code: code ?? '', message: message ?? '', targets }];
}

export function describeCauses(causes: readonly Cause[]): string | undefined {
  const texts = causes.map(({ code, message }) => [code, message].filter(Boolean).join(': '));
  return [...new Set(texts)].join('; ') || undefined;
}

/** What the client libraries throw. */
export interface ClientError {
  readonly statusCode?: number;
  readonly response?: { readonly bodyAsText?: string | null };
}

export function reasonOf(error: unknown, lastBody?: unknown): string {
  const { statusCode, response } = error as ClientError;
  const described = describeCauses(
    causesOf(parseJsonOrUndefined(response?.bodyAsText) ?? (isMap(lastBody) ? lastBody.error : undefined)),
  );
  return (
    described ??
    (statusCode && statusCode >= 300
      ? `HTTP ${statusCode}`
      : messageOf(error) || (codeOf(error) ?? 'no reason was given'))
  );
}
