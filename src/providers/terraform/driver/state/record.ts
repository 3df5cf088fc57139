// Terraform's state has neither a template nor the values of variables. A few outputs of ours put them there, so that
// they are locked, shared and backed up with it, and so that Terraform alone writes the secrets among them.

import { SparkleError } from '../../../../support/errors.js';
import { asMap, isMap, type Json, type JsonMap, mapValues } from '../../../../support/values.js';
import type { Values } from '../../../contract/templates.js';
import { modulesOf } from '../../model/files.js';
import { isTrue } from '../../model/parameters.js';
import { parseObject } from '../engine.js';

const FORMAT_VERSION = 1;
const FILE = 'sfn.tf.json';
export const OUTPUTS = { stack: 'sfn_stack', run: 'sfn_run', finished: 'sfn_finished', nested: 'sfn_nested' } as const;

/** A template's own outputs, without ours. */
export function ownOutputs<Output>(outputs: Readonly<Record<string, Output>>): [string, Output][] {
  return Object.entries(outputs).filter(([name]) => !Object.values<string>(OUTPUTS).includes(name));
}

/** What a stack was deployed from. */
export interface Source {
  readonly name: string;
  readonly document: JsonMap;
  readonly tags: Readonly<Record<string, string>>;
}

/** What else its last deployment needs to be repeated. A change here alone is no reason to deploy. */
export interface LastRun {
  readonly action: string;
  readonly time: string;
  readonly lockFile: string;
  /** The content of each asset in Base64, or null if it is too large to keep. */
  readonly assets: Readonly<Record<string, string | null>>;
  /** The paths of the outputs that held a secret before it, though Terraform had not marked them. */
  readonly secretOutputs?: readonly string[];
}

export interface StackRecord extends Source, LastRun {
  readonly parameters: Values;
}

/** Terraform would normalise the text of plain JSON, and read templates in it. */
const pack = (data: object): string => Buffer.from(JSON.stringify(data)).toString('base64');
const unpack = (text: Json | undefined): object | undefined => parseObject(Buffer.from(`${text}`, 'base64').toString());

/** The variables or outputs of a section that Terraform never stores. */
export function ephemeralIn(section: Json | undefined): JsonMap {
  return Object.fromEntries(Object.entries(asMap(section)).filter(([, each]) => isTrue(asMap(each).ephemeral)));
}

function storedIn(section: Json | undefined): JsonMap {
  return Object.fromEntries(Object.entries(asMap(section)).filter(([, each]) => !isTrue(asMap(each).ephemeral)));
}

/** The files that add our outputs to a template's modules. */
export function recordFiles(source: Source, run: LastRun): Record<string, JsonMap> {
  const { variable, resource, module } = source.document;
  const everything = Object.entries({ ...asMap(resource), module }).flatMap(([type, blocks]) =>
    Object.keys(asMap(blocks)).map((name) => `${type}.${name}`),
  );
  const parameters = mapValues(storedIn(variable), (_, name) => `\${var.${name}}`);
  const { files } = nestedOutputs(source.document, '');
  const output = {
    ...asMap(files[FILE]?.output),
    [OUTPUTS.stack]: { sensitive: true, value: { format_version: FORMAT_VERSION, source: pack(source), parameters } },
    [OUTPUTS.run]: { sensitive: true, value: pack(run) },
    // `timestamp()` is unknown in the plan, so this takes the run's time only once all that it depends on is applied.
    [OUTPUTS.finished]: { value: `${run.time}\${substr(timestamp(), 0, 0)}`, depends_on: everything },
  };
  return { ...files, [FILE]: { output } };
}

/**
 * The state has only the root's outputs, so each module passes up those of its children, and says which are secret.
 * Gives the files that do so, and the paths of the outputs: `child/grandchild/name`.
 */
function nestedOutputs(document: JsonMap, folder: string): { files: Record<string, JsonMap>; paths: string[] } {
  const files: Record<string, JsonMap> = {};
  const value: JsonMap = {};
  for (const { stack, call, ...child } of modulesOf(document)) {
    if (stack === '' || stack.includes('/') || call.count !== undefined || call.for_each !== undefined) continue;
    for (const name of Object.keys(storedIn(child.document.output))) {
      const output = `module.${stack}.${name}`;
      const sensitive = `\${try(issensitive(jsonencode(${output})), true)}`;
      value[`${stack}/${name}`] = { value: `\${${output}}`, sensitive };
    }
    // One more output would show where the module is used as a whole.
    if (new RegExp(`\\bmodule\\.${stack}(?![\\w."-])`).test(JSON.stringify(document))) continue;
    const below = nestedOutputs(child.document, folder + child.folder);
    for (const path of below.paths) value[`${stack}/${path}`] = `\${module.${stack}.${OUTPUTS.nested}["${path}"]}`;
    Object.assign(files, below.files);
  }
  const paths = Object.keys(value);
  if (paths.length > 0) files[folder + FILE] = { output: { [OUTPUTS.nested]: { sensitive: true, value } } };
  return { files, paths };
}

/** Undefined for a state that Terraform was last run on by hand. */
export function readRecord(name: string, stack: Json | undefined, run: Json | undefined): StackRecord | undefined {
  if (stack === undefined) return undefined;
  const { format_version: version, source, parameters } = asMap(stack);
  const record = { ...unpack(source), ...unpack(run), parameters } as StackRecord;
  if (version === FORMAT_VERSION && [record.document, record.assets, parameters].every((part) => isMap(part)))
    return record;
  throw new SparkleError({
    message: `the output ${OUTPUTS.stack} of the stack '${name}' is damaged, or its format version (${version}) is not ${FORMAT_VERSION}`,
    hint: 'upgrade sparkleformation, or restore an earlier version of the state',
  });
}
