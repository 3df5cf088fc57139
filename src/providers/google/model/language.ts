import { asMap, isMap, type Json, mapValues, own } from '../../../support/values.js';
import { computed, placeholder, readableText, resolvedText } from '../../../values/marks.js';
import type { Environment, EvaluatedStack, Language } from '../../contract/language.js';
import type { Outline } from '../../contract/provider.js';
import { pathOf } from '../../neutral/stack-paths.js';
import { filesFor, literalsIn } from './literals.js';
import { stackId } from './names.js';
import { outline } from './outline.js';
import { accessRules } from './semantics/access.js';
import { type Piece, piecesOf } from './text.js';
import { isStateful } from './type-table.js';

const PROPERTY = /properties\["([^"]+)"\]/g;
const REFERENCE = /\$\(ref\.([\w-]+)\.([^)]+)\)/g;

export const language: Language = {
  outline,
  literalsIn,
  filesFor,
  evaluate: resolver,
  holdsData: isStateful,
  accessRules,
};

/** Fills in parameters and references. Other Jinja is left as a placeholder. */
function resolver(outline: Outline, context: Environment): EvaluatedStack {
  function reference(name: string, attribute: string): string {
    const child = outline.resources.find(({ id, child }) => child && id === stackId(name));
    const output = child && context.childOutput(child, attribute);
    const path = pathOf(context.path, name);
    return output === undefined ? placeholder(`${path}.${attribute}`, path) : resolvedText(output);
  }

  function piece(part: Piece): Json {
    if (typeof part === 'string') return part.replace(REFERENCE, (_, name, attribute) => reference(name, attribute));
    const used = [...part.code.matchAll(PROPERTY)];
    const values = used.map(([, name = '']) => context.parameter(name));
    return used[0]?.[0] === part.code ? (values[0] ?? null) : computed(part.code, [part.code, ...values]);
  }

  function resolve(value: Json): Json {
    if (Array.isArray(value)) return value.map(resolve);
    if (isMap(value)) return mapValues(value, resolve);
    if (typeof value !== 'string') return value;
    const parts = piecesOf(value).map(piece);
    return parts.length === 1 ? (parts[0] ?? null) : parts.map(resolvedText).join('');
  }

  const optional = (value: Json | undefined): Json | undefined => (value === undefined ? undefined : resolve(value));
  return {
    resources: () =>
      outline.resources.map((source) => ({
        id: readableText(resolvedText(resolve(source.id))),
        type: source.type,
        body: asMap(resolve(source.body)),
        source,
      })),
    output: (name) => optional(asMap(own(outline.outputs, name)).value),
    argument: ({ body }, name) => optional(own(asMap(body.properties), name)),
  };
}
