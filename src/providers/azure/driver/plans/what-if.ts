import type { WhatIfChange, WhatIfOperationResult, WhatIfPropertyChange } from '@azure/arm-resources';
import { parseJsonOrUndefined } from '../../../../support/json.js';
import { asList, type Json, type Path } from '../../../../support/values.js';
import { nodesIn, tryParse } from '../../model/expression/index.js';
import { field, sameText } from '../../model/keys.js';
import { causesOf, describeCauses } from '../client/errors.js';
import { AzureError, type CallOptions, ifUnsupported, type Session } from '../client/session.js';
import type { Submission } from './submission.js';

/** Asks Azure what a submission would change. Undefined if the endpoint has no what-if. */
export async function whatIf(
  session: Session,
  doing: string,
  name: string,
  { template, parameters, body }: Pick<Submission, 'template' | 'parameters' | 'body'>,
): Promise<WhatIfOperationResult | undefined> {
  const { deployments } = session.resources;
  const { resourceGroup: group } = session.settings;
  const request = { location: body.location, properties: { mode: 'Incremental' as const, template, parameters } };
  const deployment = name.slice(0, 64);
  let answer: unknown;
  const result = await session
    .call(doing, (given) => {
      const onResponse: CallOptions['onResponse'] = (response) => {
        answer = parseJsonOrUndefined(response.bodyAsText);
        given.onResponse(response);
      };
      return group
        ? deployments.beginWhatIfAndWait(group, deployment, request, { ...given, onResponse })
        : deployments.beginWhatIfAtSubscriptionScopeAndWait(deployment, request, { ...given, onResponse });
    })
    .catch((error: unknown) => {
      // A missing group, or a missing resource that the template reads, is a 404 too.
      if (error instanceof AzureError && /^(Resource\w*NotFound|Deployment\w+)/.test(error.reason)) throw error;
      return ifUnsupported(error);
    });
  if (!result) return undefined;
  if (!result.error && sameText(result.status ?? 'Succeeded', 'Succeeded'))
    return withOriginalDeltas(result, answer as Json);
  const reason = describeCauses(causesOf(result.error)) ?? `what-if ended as ${result.status}`;
  throw new AzureError(doing, session.secrets.redact(reason), undefined);
}

/** The client library reads every value as a map, which turns text into its letters and a number into nothing. */
function withOriginalDeltas(result: WhatIfOperationResult, answer: Json): WhatIfOperationResult {
  const restore = (key: 'changes' | 'potentialChanges'): WhatIfChange[] | undefined => {
    const originals = asList(field(answer, 'properties', key));
    return result[key]?.map((change, index) => ({
      ...change,
      delta: field(originals[index], 'delta') as WhatIfChange['delta'],
    }));
  };
  return { ...result, changes: restore('changes'), potentialChanges: restore('potentialChanges') };
}

/** One value that what-if expects to change. It is not masked. */
export interface Delta {
  readonly path: Path;
  readonly before?: Json;
  readonly after?: Json;
  /** What-if left `after` as an expression. */
  readonly isUnresolved: boolean;
}

export function deltasOf({ delta }: WhatIfChange): Delta[] {
  const leaves = (change: WhatIfPropertyChange, above: Path): Delta[] => {
    const { propertyChangeType: kind, children } = change;
    const path = [...above, ...change.path.split('.')];
    if (kind === 'NoEffect') return [];
    if (children?.length) return children.flatMap((child) => leaves(child, path));
    const before = kind === 'Create' ? undefined : (change.before as Json | undefined);
    const after = kind === 'Delete' ? undefined : (change.after as Json | undefined);
    return [{ path, before, after, isUnresolved: holdsExpression(after) }];
  };
  return (delta ?? []).flatMap((change) => leaves(change, []));
}

function holdsExpression(value: Json | undefined): boolean {
  if (typeof value === 'object' && value !== null) return Object.values(value).some(holdsExpression);
  const node = typeof value === 'string' ? tryParse(value) : undefined;
  return node !== undefined && [...nodesIn(node)].some(({ kind }) => kind === 'call');
}

/** Whether what-if expects a change without saying what it is. The differences are optional. */
export function isUnexplained({ changeType, delta }: WhatIfChange): boolean {
  return changeType === 'Deploy' || (changeType === 'Modify' && !delta?.length);
}

/** Whether what-if says that it skipped the deployment at this stack path, or one above it. */
export function reportsSkipping({ diagnostics }: WhatIfOperationResult, stack: string): boolean {
  return (diagnostics ?? []).some(
    ({ code, target = '' }) =>
      /ShortCircuited|Skipped/i.test(code) &&
      stack !== '' &&
      stack.split('/').some((name) => sameText(target.split('/').at(-1), name)),
  );
}
