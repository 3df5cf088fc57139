import { stemOf } from '../../files/listing.js';
import { SparkleError } from '../../support/errors.js';
import type { Provider } from '../contract/provider.js';

const PURPOSES = {
  starter: 'start a project',
  language: 'compare templates',
  driver: 'run stacks',
  rehearsal: 'rehearse stacks in the local location',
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
  throw missingPart(provider, part);
}

/** Where the provider's own tool does the work, the hint has the commands for it, and for this template if one is named. */
export function missingPart(provider: Provider, part: keyof typeof PURPOSES, template?: string): SparkleError {
  const message = `the provider '${provider.name}' cannot ${PURPOSES[part]}`;
  const word = (template ?? 'TEMPLATE').replace(/^.*[^\w./-].*$/s, (text) => `'${text.replaceAll("'", "'\\''")}'`);
  const folder = template === undefined ? 'build' : `build/${stemOf(template).replace(/[^\w-]/g, '_')}`;
  const commands = part === 'driver' || part === 'rehearsal' ? provider.ownCommands?.(word, folder) : undefined;
  const hint = commands?.join('\n') ?? "'sfn print --output-dir DIR' writes the files for the provider's own tools";
  return new SparkleError({ message, hint });
}
