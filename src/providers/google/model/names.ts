import { createHash } from 'node:crypto';
import { SparkleError } from '../../../support/errors.js';
import { lowerName } from '../../../support/names.js';
import type { Path } from '../../../support/values.js';
import { familyOf } from './type-table.js';

/** The type of a stack resource, until emitting gives it the name of the child's file. */
export const STACK_TYPE = 'sparkleformation.stack';

export const CONFIG_FILE = 'config.yaml';

/** What `$(ref.NAME.…)` can name. */
export const REFERABLE = /^[\w-]+$/;

/** Separates a stack's name from those of its ancestors, which are added when its own name is taken. */
export const QUALIFIER = '--';

/** The fixed rule for logical names. A key with other punctuation stays as typed. */
export function logicalName(typed: string): string {
  return (/^[\w\-. ]+$/.test(typed) && typed !== '__proto__' && lowerName(typed)) || typed;
}

/** The logical name of a nested stack, from its name in the deployment. */
export function stackId(name: string): string {
  return name.split(QUALIFIER).at(-1) ?? name;
}

/** The rule for the names of deployments and of Compute Engine's resources. */
const LABEL_NAME = [
  /^[a-z]([-a-z0-9]{0,61}[a-z0-9])?$/,
  'up to 63 lower-case letters, digits and hyphens, starting with a letter',
] as const;
const BUCKET_NAME = [
  /^(?=.{3,222}$)(?!.*[^.]{64})[a-z0-9][a-z0-9._-]*[a-z0-9]$/,
  "3 to 63 lower-case letters, digits, '-', '_' and '.'",
] as const;

/** The pattern that the name of a resource of this type must match, and a description of it. */
export function nameRuleOf(type: string): readonly [form: RegExp, words: string] | undefined {
  const family = familyOf(type);
  if (family === 'storage.bucket') return BUCKET_NAME;
  return /^(compute\.(?!xpn)|dns\.managedZone$)/.test(family) ? LABEL_NAME : undefined;
}

export function isLabelName(name: string): boolean {
  return LABEL_NAME[0].test(name);
}

export function checkStackName(name: string): void {
  if (isLabelName(name)) return;
  throw new SparkleError({
    message: `'${name}' is not a valid name for a Google deployment`,
    hint: 'use up to 63 lower-case letters, digits and hyphens, starting with a letter and not ending with a hyphen',
  });
}

export function schemaFile(template: string): string {
  return `${template}.schema`;
}

// The two rules below name real resources, so they must never change. That is why change-case is not used.

export function kebabName(name: string): string {
  const split = name.replace(/([a-z0-9])([A-Z])/g, '$1-$2').replace(/([A-Z])([A-Z][a-z])/g, '$1-$2');
  return (split.toLowerCase().match(/[a-z0-9]+/g) ?? []).join('-');
}

/** Ten letters that are the same for one stack, and differ between two. */
export function uniqueLetters(stackName: string, path: Path): string {
  const digest = createHash('sha256')
    .update(JSON.stringify([stackName, ...path]))
    .digest();
  return String.fromCharCode(...digest.subarray(0, 10).map((byte) => 97 + (byte % 26)));
}
