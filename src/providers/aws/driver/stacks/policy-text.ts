// A stack policy as CloudFormation holds it.

import { isDeepStrictEqual } from 'node:util';
import { asList, asMap, type Json, type JsonMap } from '../../../../support/values.js';

export const MAX_POLICY_LENGTH = 16_384;

const ALLOW_ALL: JsonMap = { Effect: 'Allow', Action: 'Update:*', Principal: '*', Resource: '*' };

/** A policy cannot be removed, only replaced by one that allows everything. */
export const OPEN: JsonMap = { Statement: [ALLOW_ALL] };

/**
 * Marks the policies that come from templates, since only those may be lifted when the template drops them. A policy
 * has no field for a comment, so the mark is a statement that changes nothing beside the one that allows everything.
 */
const MARKER: JsonMap = { ...ALLOW_ALL, Action: ['Update:Delete', 'Update:Modify', 'Update:Replace'] };

/** Older releases marked their policies by starting them with this whitespace. */
const OLD_MARKER = '{\t \t';

export interface LivePolicy {
  readonly text: string;
  /** If it is ours, it is as a template gives it: without the marker, and with a statement for each resource. */
  readonly document: JsonMap;
  /** Whether it came from a template. */
  readonly ours: boolean;
}

/** A policy that would be too long gets one statement for all the resources that it treats alike. */
export function textOf(policy: JsonMap): string {
  const statements = asList(policy.Statement).map((each) => asMap(each));
  const isMarkable = statements.length > 1 && statements.some((each) => isDeepStrictEqual(each, ALLOW_ALL));
  const write = (some: JsonMap[]): string =>
    JSON.stringify({ ...policy, Statement: isMarkable ? [...some, MARKER] : some });
  const text = write(statements);
  return text.length <= MAX_POLICY_LENGTH ? text : write(grouped(statements));
}

export function parsePolicy(text: string): LivePolicy {
  const written = asMap(JSON.parse(text) as Json);
  const statements = asList(written.Statement);
  const own = statements.filter((each) => !isDeepStrictEqual(each, MARKER));
  const isMarked = own.length < statements.length && own.some((each) => isDeepStrictEqual(each, ALLOW_ALL));
  return {
    text,
    document: isMarked ? { ...written, Statement: own.flatMap(ungrouped) } : written,
    ours: isMarked || text.startsWith(OLD_MARKER),
  };
}

/** The order of statements has no effect, and grouping does not keep it. */
export function isSamePolicy(one: JsonMap, other: JsonMap): boolean {
  const sorted = ({ Statement }: JsonMap): string[] =>
    asList(Statement)
      .flatMap(ungrouped)
      .map((each) => JSON.stringify(Object.entries(each).sort()))
      .sort();
  return isDeepStrictEqual(sorted(one), sorted(other));
}

function grouped(statements: readonly JsonMap[]): JsonMap[] {
  const groups = new Map<string | JsonMap, JsonMap>();
  for (const statement of statements) {
    const { Resource, ...rule } = statement;
    const key = Resource === undefined || Resource === '*' ? statement : JSON.stringify(rule);
    const earlier = asList(groups.get(key)?.Resource);
    groups.set(key, earlier.length > 0 ? { ...rule, Resource: [...earlier, ...asList(Resource)] } : statement);
  }
  return [...groups.values()];
}

function ungrouped(value: Json): JsonMap[] {
  const statement = asMap(value);
  const { Resource: resources } = statement;
  return Array.isArray(resources) ? resources.map((Resource) => ({ ...statement, Resource })) : [statement];
}
