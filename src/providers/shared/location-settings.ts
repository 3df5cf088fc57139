import { SparkleError } from '../../support/errors.js';
import { fold, suggest } from '../../support/names.js';
import type { DriverOptions } from '../contract/driver.js';

/** What one cloud's locations may set. */
export interface Vocabulary<Name extends string> {
  /** Such as `Azure`. A key may start with it. */
  readonly cloud: string;
  /** Each setting, with its other spellings. */
  readonly names: Readonly<Record<Name, readonly string[]>>;
  readonly choices?: Readonly<Partial<Record<Name, readonly string[]>>>;
  /** The keys of a location that other parts of `sfn` read. */
  readonly foreign: RegExp;
}

/** A misspelt key is an error, since ignoring that setting could deploy to another account. */
export function readLocation<Name extends string>(
  options: DriverOptions,
  { cloud, names, choices, foreign }: Vocabulary<Name>,
): Partial<Record<Name, string>> {
  const known = Object.keys(names) as Name[];
  const settings: Partial<Record<Name, string>> = {};
  for (const [key, value] of Object.entries(options.settings)) {
    if (value === null || value === undefined || value === '' || foreign.test(key)) continue;
    const wanted = fold(key).replace(new RegExp(`^${fold(cloud)}`), '');
    const name =
      known.find((each) => [each, ...names[each]].some((spelling) => fold(spelling) === wanted)) ??
      refuseLocation(options, `${cloud} has no setting '${key}'`, suggest(wanted, known));
    if (typeof value === 'object') refuseLocation(options, `'${key}' must be text`);
    const allowed = choices?.[name];
    settings[name] = allowed
      ? (allowed.find((choice) => fold(choice) === fold(String(value))) ??
        refuseLocation(options, `'${key}' cannot be '${value}'`, `use ${allowed.join(' or ')}`))
      : String(value);
  }
  return settings;
}

export function refuseLocation({ location }: DriverOptions, message: string, hint?: string): never {
  throw new SparkleError({ message: `location '${location}': ${message}`, hint });
}

export function isLoopback(url: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(new URL(url).hostname);
}

/** Checks the URL of an endpoint that will be sent a bearer token. */
export function checkTokenEndpoint(options: DriverOptions, endpoint: string): void {
  const protocol = URL.canParse(endpoint) && new URL(endpoint).protocol;
  if (protocol === 'https:' || (protocol === 'http:' && isLoopback(endpoint))) return;
  refuseLocation(
    options,
    "'endpoint' must be an https URL, or an http one on this machine",
    'it is sent your access token',
  );
}
