import type { Safeguards, StackEvent, StackState } from '../../providers/contract/driver.js';
import type { RehearsedStack } from '../../providers/contract/rehearsal.js';
import type { Bundle } from '../../providers/contract/templates.js';
import { isMap } from '../../support/values.js';

export const FORMAT_VERSION = 1;

/** The statuses that a local stack can rest in. An operation is one write, so none is ever in progress. */
export const STATES = {
  CREATE_COMPLETE: 'ready',
  UPDATE_COMPLETE: 'ready',
  CREATE_FAILED: 'failed',
  UPDATE_FAILED: 'failed',
  UPDATE_ROLLBACK_COMPLETE: 'failed',
  ROLLBACK_COMPLETE: 'broken',
} as const satisfies Record<string, StackState>;

export type Status = keyof typeof STATES;

/** One stack's file, as JSON in UTF-8. A change that an earlier release would misread needs a new format version. */
export interface StackRecord extends Safeguards {
  readonly formatVersion: typeof FORMAT_VERSION;
  readonly name: string;
  readonly provider: string;
  readonly status: Status;
  readonly reason?: string;
  readonly updated: string;
  /** New with every deployment, which is how a plan knows that it is out of date. */
  readonly revision: string;
  /** The salt of the stand-ins for its secrets. */
  readonly salt: string;
  /** The names of the secret parameters. */
  readonly secrets: readonly string[];
  readonly tags: Readonly<Record<string, string>>;
  readonly notificationTopics: readonly string[];
  /** The names of the exports that it uses. */
  readonly imports: readonly string[];
  /** What generated names are made from, by the resource's path. */
  readonly seeds: Readonly<Record<string, string>>;
  /** The root's resources that have been updated since they were made. */
  readonly modified: readonly string[];
  readonly stack: RehearsedStack;
  /** The template as it was deployed, with stand-ins for its secrets. */
  readonly bundle: Bundle;
  readonly events: readonly StackEvent[];
}

/** The part of a record that a request decides. */
export type Contents = Pick<
  StackRecord,
  'secrets' | 'tags' | 'notificationTopics' | 'imports' | 'seeds' | 'stack' | 'bundle'
>;

type Test = (value: unknown) => boolean;

const text: Test = (value) => typeof value === 'string';
const optional =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value);
const listOf =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test);
const mapOf =
  (test: Test): Test =>
  (value) =>
    isMap(value) && Object.values(value).every(test);
const having =
  (fields: Record<string, Test>): Test =>
  (value) =>
    isMap(value) && Object.entries(fields).every(([key, test]) => test(value[key]));

const stack: Test = having({
  parameters: isMap,
  outputs: isMap,
  exports: mapOf(text),
  resources: listOf(
    having({
      id: text,
      type: text,
      physicalId: text,
      definition: isMap,
      adopted: optional((value) => text(value) || mapOf(text)(value)),
      child: optional((child) => stack(child)),
    }),
  ),
});

const FIELDS: Record<keyof StackRecord, Test> = {
  formatVersion: (value) => value === FORMAT_VERSION,
  name: text,
  provider: text,
  status: (value) => Object.hasOwn(STATES, String(value)),
  reason: optional(text),
  updated: (value) => text(value) && !Number.isNaN(Date.parse(String(value))),
  revision: text,
  salt: text,
  secrets: listOf(text),
  tags: mapOf(text),
  notificationTopics: listOf(text),
  terminationProtection: optional((value) => typeof value === 'boolean'),
  rollbackAlarms: optional(listOf(text)),
  imports: listOf(text),
  seeds: mapOf(text),
  modified: listOf(text),
  stack,
  bundle: having({ document: isMap, files: mapOf(text), settings: optional(isMap) }),
  events: listOf(having({ eventId: text, time: text, stack: text, id: text, type: text, status: text, phase: text })),
};

/** The name of the first field that is missing or has the wrong type. */
export function invalidField(value: Record<string, unknown>): string | undefined {
  return Object.entries(FIELDS).find(([key, test]) => !test(value[key]))?.[0];
}
