import { asMap, descend, type Json, type JsonMap, own } from '../../../support/values.js';
import type { Literal, Literals } from '../../contract/language.js';
import { filesOf, modulesOf } from './files.js';
import { readVariable } from './parameters.js';
import { hasInterpolation } from './syntax.js';

export const literals: Literals = {
  literalsIn: (root) =>
    modulesOf(root).flatMap(({ stack, document, call }) =>
      Object.entries(asMap(document.variable)).flatMap(([name, declaration]) => {
        const info = readVariable(asMap(declaration));
        const literal = (role: Literal['role'], holder: JsonMap, key: string): Literal[] => {
          const value = own(holder, key);
          // A default is never a template, so what looks like an expression there is text.
          const isPlain = value !== undefined && (role === 'default' || !holdsExpression(value));
          return isPlain ? [{ stack, name, role, info, value, holder, key }] : [];
        };
        return [...literal('default', asMap(declaration), 'default'), ...literal('handed', call, name)];
      }),
    ),
  filesFor: filesOf,
};

function holdsExpression(value: Json): boolean {
  return descend(value).some(([, part]) => typeof part === 'string' && hasInterpolation(part));
}
