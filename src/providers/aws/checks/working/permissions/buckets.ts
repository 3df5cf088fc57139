// A bucket and its objects have different ARNs, and each of S3's actions applies to only one of them.
import { warning } from '../../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../../support/errors.js';
import { readableText } from '../../../../../values/marks.js';
import type { AccessRule } from '../../../../contract/language.js';
import type { CheckedStack } from '../stack.js';
import { pathsOf } from './actions.js';
import { matchesWildcards } from './arns.js';

const ON_OBJECTS = /^s3:(Get|Put|Delete)Object$/;

/** Finds an action on objects that a policy allows only on buckets. */
export function checkBucketActions(stack: CheckedStack): Diagnostic[] {
  const isBucket = ({ resource = '' }: AccessRule): boolean =>
    /^(arn:[^:]+:s3:::[^/*?]+|<[^>]+>)$/.test(stack.patternOf(resource));
  return [...stack.rules].flatMap(([policy, rules]) => {
    // In a resource's own policy, a rule has the resource's name for `*`.
    const allowed = policy.type.startsWith('AWS::IAM::') ? rules.filter(({ denies }) => !denies) : [];
    const actions = new Set(allowed.map(({ action }) => action).filter((action) => ON_OBJECTS.test(action)));
    return [...actions].flatMap((action) => {
      const matching = allowed.filter((rule) => matchesWildcards(stack.patternOf(rule.action), action));
      if (!matching.every(isBucket)) return [];
      const bucket = readableText(matching[0]?.resource ?? '');
      const message = `${action} applies to objects, but ${policy.id} allows it only on the bucket ${bucket}`;
      return pathsOf(action, policy, stack).map((path) =>
        warning('missing-permission', path, message, "add '/*' to the bucket's ARN"),
      );
    });
  });
}
