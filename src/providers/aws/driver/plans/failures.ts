import type { Problem } from '../../../../support/errors.js';
import { AwsError, saysCheckFailed, saysValidationFailed } from '../client/errors.js';
import type { Session } from '../client/session.js';
import { type ChangeSet, hasNoChanges } from './read-change-set.js';

/** What a hook or early validation found. */
interface Finding {
  readonly text: string;
  readonly path?: string;
}

/** The innermost change sets that failed. A parent's failure only repeats its child's. */
export function failedSetsIn(set: ChangeSet): ChangeSet[] {
  const below = [...set.children.values()].flatMap(failedSetsIn);
  return below.length > 0 || set.details.Status?.startsWith('CREATE_') || hasNoChanges(set) ? below : [set];
}

/** Why a change set failed. The findings of hooks and early validation must be read before the set is removed. */
export async function explainFailure(session: Session, stackName: string, set: ChangeSet): Promise<Problem[]> {
  const reason = set.details.StatusReason ?? `its change set is ${set.details.Status}`;
  const message = (text: string): string =>
    session.secrets.redact(`could not plan stack '${[stackName, set.path].filter(Boolean).join('/')}': ${text}`);
  if (!saysCheckFailed(reason)) return [{ message: message(reason) }];
  const sources = { DescribeEvents: findingsInEvents, ListHookResults: findingsOfHooks };
  const hints: string[] = [];
  for (const [action, read] of Object.entries(sources)) {
    try {
      const findings = await read(session, set.id);
      if (findings.length === 0) continue;
      const isNestedValidation = set.path !== '' && saysValidationFailed(reason);
      const hint = isNestedValidation ? 'if that is mistaken, plan with --no-nested-change-sets' : undefined;
      return findings.map(({ text, path }) => ({ message: message(text), context: path && `at ${path}`, hint }));
    } catch (error) {
      if (!(error instanceof AwsError)) throw error;
      hints.push(`the details need cloudformation:${action} (${error.reason})`);
    }
  }
  return [{ message: message(reason), hint: hints.join('\n') || undefined }];
}

async function findingsInEvents(session: Session, ChangeSetName: string): Promise<Finding[]> {
  const events = await session.all(
    "read the change set's events",
    (NextToken) => session.api.describeEvents({ ChangeSetName, NextToken }),
    (page) => page.OperationEvents,
  );
  return events.flatMap((event): Finding[] => {
    const { LogicalResourceId: id, HookType, HookStatus = '', HookStatusReason, ValidationStatusReason } = event;
    if (ValidationStatusReason && event.ValidationFailureMode !== 'WARN') {
      return [{ text: joined(id, ValidationStatusReason), path: event.ValidationPath }];
    }
    const isHookFailure = HookStatus.endsWith('FAILED') || event.EventType === 'HOOK_INVOCATION_ERROR';
    if (!isHookFailure || !HookStatusReason || event.HookFailureMode === 'WARN') return [];
    return [{ text: joined(id, HookType && `hook ${HookType}`, HookStatusReason) }];
  });
}

async function findingsOfHooks(session: Session, TargetId: string): Promise<Finding[]> {
  const results = await session.all(
    "read the hooks' results",
    (NextToken) => session.api.listHookResults({ TargetType: 'CHANGE_SET', TargetId, NextToken }),
    (page) => page.HookResults,
  );
  return results
    .filter((each) => each.Status?.endsWith('FAILED') && each.FailureMode !== 'WARN' && each.HookStatusReason)
    .map((each) => ({ text: joined(each.TypeName && `hook ${each.TypeName}`, each.HookStatusReason) }));
}

function joined(...parts: (string | undefined)[]): string {
  return parts.filter(Boolean).join(': ');
}
