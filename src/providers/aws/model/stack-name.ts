import { SparkleError } from '../../../support/errors.js';

export function checkStackName(name: string): void {
  if (/^[a-zA-Z][-a-zA-Z0-9]{0,127}$/.test(name)) return;
  throw new SparkleError({
    message: `'${name}' is not a valid name for a CloudFormation stack`,
    hint: 'use up to 128 letters, digits and hyphens, starting with a letter',
  });
}
