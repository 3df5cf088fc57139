import { SparkleError } from '../../../support/errors.js';

export function checkStackName(name: string): void {
  if (/^[-\w.()]{1,90}$/.test(name) && !/^\.+$/.test(name)) return;
  throw new SparkleError({
    message: `'${name}' is not a valid name for an Azure deployment stack`,
    hint: 'use up to 90 letters, digits, hyphens, underscores, dots and parentheses',
  });
}
