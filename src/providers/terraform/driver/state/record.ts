// Terraform's state has neither a template nor the values of variables. A few outputs of ours put them there, so that
// they are locked, shared and backed up with it, and so that Terraform alone writes the secrets among them.

import { SparkleError } from '../../../../support/errors.js';
import { asMap, isMap, type Json, type JsonMap, mapValues } from '../../../../support/values.js';
import type { Values } from '../../../contract/provider.js';
import { modulesOf } from '../../model/files.js';
import { isTrue } from '../../model/parameters.js';
import { parseObject } from '../engine.js';

const FORMAT_VERSION = 1;
export const OUTPUTS = { stack: 'sfn_stack', run: 'sfn_run', finished: 'sfn_finished', nested: 'sfn_nested' } as const;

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
}

export interface StackRecord extends Source, LastRun {
  readonly parameters: Values;
}

/** Terraform would normalise the text of plain JSON, and read templates in it. */
const pack = (data: object): string => Buffer.from(JSON.stringify(data)).toString('base64');
const unpack = (text: Json | undefined): object | undefined => parseObject(Buffer.from(`${text}`, 'base64').toString());

/** The declarations that Terraform may store, or else those that it may not. */
export function stored(section: Json | undefined, isStored = true): JsonMap {
  return Object.fromEntries(
    Object.entries(asMap(section)).filter(([, each]) => isTrue(asMap(each).ephemeral) !== isStored),
  );
}

/** The files that add our outputs to a template's modules. */
export function recordFiles(source: Source, run: LastRun): Record<string, JsonMap> {
  const { variable, resource, module } = source.document;
  const everything = Object.entries({ ...asMap(resource), module }).flatMap(([type, blocks]) =>
    Object.keys(asMap(blocks)).map((name) => `${type}.${name}`),
  );
  const parameters = mapValues(stored(variable), (_, name) => `\${var.${name}}`);
  const files = nestedOutputFiles(source.document, '');
  const output = {
    ...asMap(files['sfn.tf.json']?.output),
    [OUTPUTS.stack]: { sensitive: true, value: { format_version: FORMAT_VERSION, source: pack(source), parameters } },
    [OUTPUTS.run]: { sensitive: true, value: pack(run) },
    // The time is unknown in the plan, so this has a value only once all that it depends on is applied.
    [OUTPUTS.finished]: { value: `\${timestamp()}`, depends_on: everything },
  };
  return { ...files, 'sfn.tf.json': { output } };
}

/** The state has only the root's outputs, so each module passes those of its children up, and says which are secret. */
function nestedOutputFiles(document: JsonMap, folder: string): Record<string, JsonMap> {
  const files: Record<string, JsonMap> = {};
  const value: JsonMap = {};
  for (const { stack, call, ...child } of modulesOf(document)) {
    if (stack === '' || stack.includes('/') || call.count !== undefined || call.for_each !== undefined) continue;
    // One more output would show where the module is used as a whole.
    const isUsedWhole = new RegExp(`\\bmodule\\.${stack}(?![\\w."-])`).test(JSON.stringify(document));
    const below = isUsedWhole ? {} : nestedOutputFiles(child.document, folder + child.folder);
    const outputs = mapValues(stored(child.document.output), (_, name) => ({
      value: `\${module.${stack}.${name}}`,
      sensitive: `\${try(issensitive(jsonencode(module.${stack}.${name})), true)}`,
    }));
    value[stack] = {
      outputs,
      ...(Object.keys(below).length > 0 && { nested: `\${module.${stack}.${OUTPUTS.nested}}` }),
    };
    Object.assign(files, below);
  }
  const output = { [OUTPUTS.nested]: { sensitive: true, value } };
  return Object.keys(value).length > 0 ? { ...files, [`${folder}sfn.tf.json`]: { output } } : {};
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
