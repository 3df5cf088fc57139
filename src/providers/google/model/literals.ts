import { isDeepStrictEqual } from 'node:util';
import { asList, asMap, isMap, type JsonMap, mapValues, own } from '../../../support/values.js';
import type { Literal } from '../../contract/language.js';
import type { Bundle } from '../../contract/templates.js';
import { pathOf } from '../../neutral/stack-paths.js';
import { configOf, deployableFiles, importsOf } from './files.js';
import { CONFIG_FILE, schemaFile, stackId } from './names.js';
import { readParameter } from './parameters.js';

export function literalsIn(document: JsonMap): Literal[] {
  const imports = importsOf(document);

  /** `above` are the files that lead to this one. The configuration has none, and is not rendered. */
  function within(content: JsonMap, path: string, above: readonly string[]): Literal[] {
    return asList(content.resources).flatMap((item) => {
      const { name: id, type, properties } = asMap(item);
      const file = String(type);
      if (!imports.has(file) || above.includes(file)) return [];
      const stack = above.length === 0 ? '' : pathOf(path, stackId(String(id)));
      const declared = Object.entries(asMap(asMap(imports.get(schemaFile(file))).properties));
      const found = declared.flatMap(([name, declaration]) => {
        const info = readParameter(asMap(declaration));
        const literal = (role: Literal['role'], holder: JsonMap, key: string, isRendered: boolean): Literal[] => {
          const value = own(holder, key);
          const text = JSON.stringify(value ?? null);
          if (value === undefined || text.includes('$(ref.') || (isRendered && /\{[{%]/.test(text))) return [];
          return [{ stack, name, role, info, value, holder, key }];
        };
        return [
          ...literal('default', asMap(declaration), 'default', false),
          ...literal('handed', asMap(properties), name, above.length > 0),
        ];
      });
      return [...found, ...within(asMap(imports.get(file)), stack, [...above, file])];
    });
  }

  return within(configOf(document), '', []);
}

/** Only the files that differ are written anew: another tool's are known only as text. */
export function filesFor(document: JsonMap, before: Bundle): Bundle['files'] {
  const old = importsOf(before.document);
  const imports = asList(document.imports).filter(
    (item) => isMap(item) && !isDeepStrictEqual(item.content, old.get(String(item.name))),
  );
  const fresh = deployableFiles({ ...document, imports });
  if (isDeepStrictEqual(document.config, before.document.config)) delete fresh[CONFIG_FILE];
  return mapValues(before.files, (text, name) => own(fresh, name) ?? text);
}
