import { type Archive, archiveOfEntries } from '../../../../../files/assets/archive.js';
import { memoryEntry } from '../../../../../files/assets/entries.js';
import { asMap, type Json, own } from '../../../../../support/values.js';
import { isKnown, readableText } from '../../../../../values/marks.js';
import type { Resource } from '../../../model/evaluator/environment.js';
import { openValue } from '../../scenario.js';
import type { Subject } from '../../validator/index.js';
import type { CheckedStack } from '../stack.js';

/** Inline code without any function only holds the place of code that is deployed some other way. */
const HAS_FUNCTION = /\b(def|function|exports?)\b|=>/;

/** A function, with as much of its settings and its code as is known. */
export interface LambdaFunction {
  readonly resource: Resource;
  readonly id: string;
  readonly runtime?: string;
  readonly handler?: string;
  readonly archive?: Archive;
  readonly isInline: boolean;
}

export async function functionsOf(stack: CheckedStack, { options, scenarios }: Subject): Promise<LambdaFunction[]> {
  const defaults = new Map<Json | undefined, string>(
    Object.entries(scenarios.assumed.values).map(([name, text]) => [openValue(name), text]),
  );
  /** A parameter that has no value yet is taken at its default. */
  const known = (value: Json | undefined): string | undefined => {
    const text = defaults.get(value) ?? value;
    return typeof text === 'string' && isKnown(text) ? text : undefined;
  };
  const read = async (resource: Resource): Promise<LambdaFunction> => {
    const { Code, Handler, Runtime } = asMap(resource.body.Properties);
    const { ZipFile, S3Key } = asMap(Code);
    const [runtime, address] = [known(Runtime), known(S3Key ?? Code)];
    const isInline = typeof ZipFile === 'string';
    // CloudFormation puts inline code in a file of this name.
    const name = own({ nodejs: 'index.js', python: 'index.py' }, runtime?.slice(0, 6) ?? '');
    const inline = isInline && name && HAS_FUNCTION.test(ZipFile) && memoryEntry(name, ZipFile);
    const archive = inline ? archiveOfEntries([inline]) : address ? await options.archiveAt?.(address) : undefined;
    return { resource, id: readableText(resource.id), runtime, handler: known(Handler), archive, isInline };
  };
  return Promise.all(stack.resources.filter(({ type }) => type === 'AWS::Lambda::Function').map(read));
}
