// Reads an SDK that was generated from TypeSpec. Each model has a function that writes its JSON, and one that reads it.
import { readFileSync } from 'node:fs';
import { capitalise } from '../../src/support/names.js';
import { declarationsIn, descendants, keyOf, type Node, parseFile } from '../syntax-tree.js';
import type { Operation, Protocol } from './sdk.js';

type WirePath = [member: string, path: string[]];

export function readSerializers(modelFiles: readonly string[], operationFiles: readonly string[]): Protocol {
  // The properties of the object that each function returns, by the function's name in lower case.
  const results = new Map<string, Node[]>();
  for (const node of modelFiles.flatMap((file) => declarationsIn(parseFile(file)))) {
    if (node.type !== 'FunctionDeclaration') continue;
    results.set(node.id.name.toLowerCase(), node.body.body.at(-1)?.argument?.properties ?? []);
  }
  const resultOf = (name: string): Node[] => results.get(name.toLowerCase()) ?? [];

  /** `{ wire: item["member"], properties: _flattenedSerializer(item) }` */
  function written(serializer: string): WirePath[] {
    return resultOf(serializer).flatMap((property): WirePath[] => {
      if (property.type === 'SpreadElement') return [];
      const flattened = flatteningCall(property);
      if (flattened) return written(flattened).map(([member, path]) => [member, [keyOf(property), ...path]]);
      return [[itemKey(property) ?? keyOf(property), [keyOf(property)]]];
    });
  }

  /** `{ member: item["wire"], ..._flattenedDeserializer(item["properties"]) }` */
  function read(deserializer: string): WirePath[] {
    return resultOf(deserializer).flatMap((property): WirePath[] => {
      const wire = itemKey(property);
      if (wire === undefined) return [];
      if (property.type !== 'SpreadElement') return [[keyOf(property), [wire]]];
      return read(flatteningCall(property) ?? '').map(([member, path]) => [member, [wire, ...path]]);
    });
  }

  return {
    operations: operationFiles.flatMap(operationsIn),
    wirePaths: (model) => new Map([...read(`${model}Deserializer`), ...written(`${model}Serializer`)]),
  };
}

function flatteningCall(property: Node): string | undefined {
  return [...descendants(property)].map((node) => node.callee?.name).find((name) => /^_\w+erializer$/.test(name ?? ''));
}

/** The key in the first `item["key"]` or `item.key`. */
function itemKey(property: Node): string | undefined {
  const access = [...descendants(property)].find((node) => node.object?.name === 'item');
  return access?.property.value ?? access?.property.name;
}

function operationsIn(file: string): Operation[] {
  const source = readFileSync(file, 'utf8');
  const declarations = readFileSync(file.replace(/js$/, 'd.ts'), 'utf8');
  const functions = source.split(/^export (?:async )?function /m);
  const model = (name: string | undefined): string | undefined => name && capitalise(name.replace(/Union$/, ''));
  return functions.flatMap((send, index) => {
    const path = /expandUrlTemplate\("(.*?)\{\?/.exec(send)?.[1];
    if (path === undefined || !/\.put\(/.test(send)) return [];
    const nameParameter = /\{(\w+)\}$/.exec(path)?.[1];
    return {
      path,
      apiVersion: /"api%2Dversion": .*?"([\w-]+)"/.exec(send)?.[1],
      body: model(/body: [^;]*?(\w+)Serializer\(/.exec(send)?.[1]),
      reply: model(/return (\w+)Deserializer\(result\.body\)/.exec(functions[index + 1] ?? '')?.[1]),
      name: { typeName: new RegExp(`\\b${nameParameter}: (\\w+)`).exec(declarations)?.[1] },
    };
  });
}
