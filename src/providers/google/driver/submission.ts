import { toYaml } from '../../../files/print-yaml.js';
import { SparkleError } from '../../../support/errors.js';
import { suggest } from '../../../support/names.js';
import { asMap, type Json, type JsonMap, own } from '../../../support/values.js';
import type { DeployRequest } from '../../contract/driver.js';
import { configOf, rootSchemaOf, withValues } from '../model/files.js';
import { CONFIG_FILE } from '../model/names.js';
import type { ApiTarget } from './api.js';
import { type Manifest, secretNames } from './manifest.js';
import type { Session } from './session.js';

/** What is sent for a request. It holds the secrets. */
export interface Submission {
  readonly config: string;
  readonly imports: Readonly<Record<string, string>>;
  /** The root's, defaults included. */
  readonly values: JsonMap;
  readonly secrets: readonly string[];
}

export function submissionOf(session: Session, request: DeployRequest, deployed?: Manifest): Submission {
  const bundle = request.bundle ?? deployed?.bundle();
  if (!bundle) throw new SparkleError(`the stack '${request.name}' cannot be created without a template`);
  const schema = rootSchemaOf(bundle.document);
  const declared = asMap(schema.properties);
  const problems = Object.keys(request.parameters)
    .filter((name) => !Object.hasOwn(declared, name))
    .map((name) => ({
      message: `the template has no parameter '${name}'`,
      hint: suggest(name, Object.keys(declared)),
    }));
  if (problems.length > 0) throw new SparkleError(problems);

  const valueFor = (name: string): Json | undefined => {
    const kept = deployed && request.keep.includes(name) ? own(deployed.parameters, name) : undefined;
    return [own(request.parameters, name), kept, asMap(own(declared, name)).default].find((each) => each !== undefined);
  };
  const entries = Object.keys(declared).map((name) => [name, valueFor(name)]);
  const values: JsonMap = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  const secrets = [...new Set([...request.secrets, ...secretNames(schema)])];
  for (const name of secrets) session.secrets.add(own(values, name));

  const { [CONFIG_FILE]: asCompiled = '', ...imports } = bundle.files;
  // A configuration that takes no values goes as it is, since it may be another tool's.
  const config = entries.length === 0 ? asCompiled : toYaml(withValues(configOf(bundle.document), values));
  return { config, imports, values, secrets };
}

export function targetOf({ config, imports }: Submission): ApiTarget {
  return {
    config: { content: config },
    imports: Object.entries(imports).map(([name, content]) => ({ name, content })),
  };
}
