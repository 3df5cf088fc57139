import { SparkleError } from '../../support/errors.js';
import type { Provider } from '../contract/provider.js';

const PURPOSES = {
  starter: 'start a project',
  outliner: 'compare templates',
  driver: 'run stacks',
  rehearsal: 'rehearse stacks in the local location',
  literals: 'find the secrets that a template spells out',
  checks: 'inspect templates',
  importer: 'read templates in its own format',
  assets: 'upload files to a bucket',
} as const;

/** One of a provider's optional parts, or an error that says what the provider cannot do. */
export function partOf<Part extends keyof typeof PURPOSES>(
  provider: Provider,
  part: Part,
): NonNullable<Provider[Part]> {
  const found = provider[part];
  if (found !== undefined) return found;
  throw new SparkleError({
    message: `the provider '${provider.name}' cannot ${PURPOSES[part]}`,
    hint: "'sfn print --output-dir DIR' writes the files for the provider's own tools",
  });
}
