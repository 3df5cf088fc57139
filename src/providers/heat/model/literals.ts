import { asMap, descend, type JsonMap, own } from '../../../support/values.js';
import type { Literal, Literals } from '../../contract/language.js';
import { pathOf } from '../../neutral/stack-paths.js';
import { childOf, deployableFiles, resourcesOf } from './files.js';
import { readParameter } from './parameters.js';
import { calledBy } from './syntax.js';

export const literals: Literals = {
  literalsIn: (document) => literalsIn(document, '', {}),
  filesFor: (document, { files, settings }) => deployableFiles(Object.keys(files)[0] as string, { document, settings }),
};

function literalsIn(document: JsonMap, stack: string, handed: JsonMap): Literal[] {
  const declared = Object.entries(asMap(document.parameters)).flatMap(([name, declaration]) => {
    const info = readParameter(asMap(declaration));
    const literal = (role: Literal['role'], holder: JsonMap, key: string): Literal[] => {
      const value = own(holder, key);
      if (value === undefined || (role === 'handed' && [...descend(value)].some(([, part]) => calledBy(part))))
        return [];
      return [{ stack, name, role, info, value, holder, key }];
    };
    return [...literal('default', asMap(declaration), 'default'), ...literal('handed', handed, name)];
  });
  const nested = Object.entries(resourcesOf(document)).flatMap(([id, resource]) => {
    const child = childOf(resource);
    return child ? literalsIn(child, pathOf(stack, id), asMap(resource.properties)) : [];
  });
  return [...declared, ...nested];
}
