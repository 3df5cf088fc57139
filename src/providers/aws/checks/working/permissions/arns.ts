// Compares actions and ARNs with the patterns of policies. An ARN's partition, region and account are left aside.

import { wildcardRegExp } from '../../../../../support/wildcards.js';
import type { KindName } from '../../../model/connections/needs.js';

/** The service of each kind's ARN, and what comes before the name. */
const ARN_STARTS: Readonly<Partial<Record<KindName, string>>> = {
  bus: 'events:event-bus/',
  function: 'lambda:function:',
  key: 'kms:key/',
  machine: 'states:stateMachine:',
  queue: 'sqs:',
  stream: 'kinesis:stream/',
  table: 'dynamodb:table/',
  topic: 'sns:',
};
const GENERATED_NAME = /<[^>]*>/g;

export function arnOf(kind: KindName, name: string): string | undefined {
  const start = ARN_STARTS[kind];
  return start && `arn:aws:${start.replace(':', ':::')}${name}`;
}

export function kindOfArn(pattern: string): KindName | undefined {
  const short = shortened(pattern);
  return (Object.keys(ARN_STARTS) as KindName[]).find((kind) => short.startsWith(ARN_STARTS[kind] as string));
}

/** Whether a policy's resource may include an ARN. Both are as `patternOf` gives them. */
export function mayInclude(pattern: string, arn: string): boolean {
  // A wildcard may match any generated name, unless it only extends the name of another resource.
  const isOpen = pattern.includes('*') && pattern.search(GENERATED_NAME) < 0;
  const [a, b] = [shortened(pattern), shortened(isOpen ? arn.replace(GENERATED_NAME, '*') : arn)];
  if (!a.includes('*') || !b.includes('*')) return matchesWildcards(a, b) || matchesWildcards(b, a);
  // Two patterns with wildcards share a text unless their starts or their ends differ.
  const [partsOfA, partsOfB] = [a.split(/[*?]/), b.split(/[*?]/)];
  const agree = (at: number, test: 'startsWith' | 'endsWith'): boolean => {
    const [x = '', y = ''] = [partsOfA.at(at), partsOfB.at(at)];
    return x[test](y) || y[test](x);
  };
  return agree(0, 'startsWith') && agree(-1, 'endsWith');
}

/** Matches as IAM matches actions, in any letter case. */
export function matchesWildcards(pattern: string, text: string): boolean {
  if (!/[*?]/.test(pattern)) return pattern.toLowerCase() === text.toLowerCase();
  return wildcardRegExp(pattern, 'is', '.').test(text);
}

function shortened(pattern: string): string {
  const [start, , service = '*', , , ...rest] = pattern.split(':');
  return start === 'arn' ? `${service}:${rest.join(':') || '*'}` : pattern;
}
