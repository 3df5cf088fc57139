import { problemAt } from '../../../dsl/origin.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { suggest } from '../../../support/names.js';
import { isMap, type Json, type JsonMap, mapValues, type Path } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Emitted, Stack } from '../../contract/templates.js';
import { withoutOwnMetadata } from '../../shared/own-metadata.js';
import { deployableFiles } from '../model/files.js';
import { hotParameter, kindOfType, PARAMETER_TYPES } from '../model/parameters.js';
import { TEMPLATE_VERSION } from '../model/syntax.js';
import { Attachments } from './attachments.js';
import { handedValues, splitLists } from './nesting.js';
import { ValueEmitter } from './values.js';

export function emit(root: Stack, context: EmitContext): Emitted {
  const attachments = new Attachments();
  const taken = new Set<string>();

  function fileOf({ path }: Stack): string {
    const stem = [root.template.replaceAll('/', '__'), ...path].join('-').replace(/[^\w-]/g, '_');
    let file = `${stem}.yaml`;
    // Logical names may differ by case alone, and many disks do not.
    for (let number = 2; taken.has(file.toLowerCase()); number++) file = `${stem}.${number}.yaml`;
    taken.add(file.toLowerCase());
    return file;
  }

  function emitStack(stack: Stack): JsonMap {
    const values = new ValueEmitter(stack, context, attachments);

    function parameter(declaration: ValueMap, at: Path): Json {
      const hot = hotParameter(declaration);
      if (kindOfType(hot.type)) return values.value(hot, at);
      const type = typeof hot.type === 'string' ? hot.type : '';
      return values.refuse(
        [...at, 'type'],
        `Heat has no parameter type '${type}'`,
        suggest(type, Object.values(PARAMETER_TYPES)),
      );
    }

    function resource(declaration: ValueMap, at: Path): Json {
      const { type, ...rest } = withoutOwnMetadata(declaration);
      const child = stack.children.get(at[1] as string);
      if (child && isMap(rest.properties)) {
        for (const name of splitLists(rest.properties, child)) {
          const message = `an item of ${name} holds a comma, so Heat will hand it to ${at[1]} as several items`;
          const hint = "give the child's parameter the type 'json'";
          context.warn(problemAt(stack.originOf([...at, 'properties', name]), message, hint));
        }
        rest.properties = handedValues(rest.properties, stack, child);
      }
      if (rest.depends_on !== undefined) rest.depends_on = dependencies(rest.depends_on, [...at, 'depends_on']);
      const head: JsonMap = type === undefined ? {} : { type: child ? fileOf(child) : values.value(type, at) };
      return { ...head, ...conditional(rest, at), ...(child && { stack: emitStack(child) }) };
    }

    function dependencies(value: Value, at: Path): Value {
      if (Array.isArray(value)) return value.map((item) => dependencies(item, at));
      return (typeof value === 'string' && stack.resolve({ name: value }, ['resources'], at)?.name) || value;
    }

    function conditional(declaration: ValueMap, at: Path): JsonMap {
      return mapValues(declaration, (value, key) =>
        key === 'condition' ? values.condition(value, [...at, key]) : values.value(value, [...at, key]),
      );
    }

    function section(key: string, content: Value): Json {
      if (!/^(parameters|conditions|resources|outputs)$/.test(key)) return values.value(content, [key]);
      if (!isMap(content)) return values.refuse([key], `${key} is a map by name`, `write t.${key}.name = …`);
      return mapValues(content, (entry, name) => {
        const at = [key, name];
        if (key === 'conditions') return values.condition(entry, at);
        const hint = `write t.${key}.${name} = { ${{ parameters: 'default', outputs: 'value' }[key] ?? 'type'}: … }`;
        if (!isMap(entry)) return values.refuse(at, `the ${key.slice(0, -1)} ${name} was given a bare value`, hint);
        return (key === 'parameters' ? parameter : key === 'resources' ? resource : conditional)(entry, at);
      });
    }

    const sections = mapValues(withoutOwnMetadata(stack.body), (content, key) => section(key, content));
    return { heat_template_version: TEMPLATE_VERSION, ...sections };
  }

  const name = fileOf(root);
  const document = emitStack(root);
  const settings = attachments.files.size > 0 ? { files: Object.fromEntries(attachments.files) } : undefined;
  return {
    document,
    settings,
    logical: document,
    get files(): Record<string, string> {
      return deployableFiles(name, { document, settings });
    },
  };
}
