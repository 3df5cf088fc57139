import { Expression } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { asList, asMap, dig, isMap, mapValues, own } from '../../../support/values.js';
import type { Nesting } from '../../contract/provider.js';
import type { Stack } from '../../contract/templates.js';
import type { ParameterKind } from '../../neutral/parameters.js';
import { functionCall } from '../../shared/builder-values.js';
import { STACK_TYPE } from '../model/catalog.js';
import { readParameter } from '../model/parameters.js';

export const nesting: Nesting = {
  type: STACK_TYPE,
  parametersPath: ['properties'],
  relayParameter: (consumer) => ({ type: readParameter(consumer).type }),
  relayOutput: (_, value) => ({ value }),
  conceal: () => ({ hidden: true }),
  conditions: {
    key: 'condition',
    choose: (...args) => ({ kind: 'call', name: 'if', args }),
    noValue: null,
    explain(condition, lookUp) {
      if (typeof condition === 'string') {
        const definition = lookUp('conditions', condition);
        return definition === undefined ? undefined : { needs: 'all', operands: [definition] };
      }
      const term = condition instanceof Expression ? condition.term : undefined;
      const [name, args] = term?.kind === 'call' ? [term.name, term.args] : (Object.entries(asMap(condition))[0] ?? []);
      return name === 'and' || name === 'or'
        ? { needs: name === 'or' ? 'any' : 'all', operands: asList(args) }
        : undefined;
    },
  },
};

/** What a value will be, if the templates tell. */
export function kindOf(stack: Stack, value: Value | undefined): ParameterKind | undefined {
  if (Array.isArray(value)) return 'list';
  if (isMap(value)) return 'object';
  if (value === undefined || value === null) return undefined;
  if (!(value instanceof Expression)) return typeof value as ParameterKind;
  const { term } = value;
  if (term.kind === 'join') return 'string';
  if (term.kind === 'call' && term.name === 'if') {
    const [then, otherwise] = term.args.slice(1).map((branch) => kindOf(stack, branch));
    return then === otherwise ? then : undefined;
  }
  if (term.kind === 'call' && /^(list_concat.*|repeat|filter)$/.test(term.name)) return 'list';
  if (term.kind === 'call' && term.name === 'str_split') return term.args.length > 2 ? 'string' : 'list';
  if (term.kind === 'ref') {
    const declaration =
      term.target.section === 'resources' ? undefined : dig(stack.body, ['parameters', term.target.name]);
    return declaration === undefined ? 'string' : readParameter(asMap(declaration)).kind;
  }
  return term.kind === 'stackOutput' ? kindOf(...sourceOf(stack, value)) : undefined;
}

/** The value behind any number of children's outputs, with its stack. */
function sourceOf(stack: Stack, value: Value | undefined): [Stack, Value | undefined] {
  if (!(value instanceof Expression) || value.term.kind !== 'stackOutput') return [stack, value];
  const child = stack.children.get(stack.follow(value.term.target).name);
  return child ? sourceOf(child, dig(child.body, ['outputs', value.term.output, 'value'])) : [stack, undefined];
}

/**
 * The values that a parent hands a child, in forms that Heat takes for the child's types. It refuses a list or a
 * fraction for a string, and a number as a list or as an item of one.
 */
export function handedValues(values: ValueMap, parent: Stack, child: Stack): ValueMap {
  const asText = (value: Value): Value => {
    const kind = kindOf(parent, value);
    if (kind === 'list') return functionCall('list_join', ',', asItems(value));
    return kind === undefined || kind === 'string' ? value : new Expression({ kind: 'join', parts: [value] });
  };
  const asItems = (list: Value): Value => {
    if (Array.isArray(list)) return list.map((item) => (isMap(item) ? item : asText(item)));
    const [stack, items] = sourceOf(parent, list);
    const term = list instanceof Expression ? list.term : undefined;
    if (term?.kind !== 'stackOutput' || !Array.isArray(items)) return list;
    if (!items.some((item) => /number|boolean/.test(kindOf(stack, item) ?? ''))) return list;
    const itemAt = (index: number): Expression => functionCall('get_attr', term.target.name, term.output, index);
    return items.map((_, index) => new Expression({ kind: 'join', parts: [itemAt(index)] }));
  };
  return mapValues(values, (value, name) => {
    const declaration = own(asMap(child.body.parameters), name);
    const wanted = declaration === undefined ? undefined : readParameter(asMap(declaration)).kind;
    if (wanted === 'list' && kindOf(parent, value) === 'list') return asItems(value);
    return wanted === 'string' || wanted === 'list' ? asText(value) : value;
  });
}

/** The list parameters that are handed an item with a comma. Heat joins a list with commas, and splits it again. */
export function splitLists(values: ValueMap, child: Stack): string[] {
  return Object.keys(values).filter((name) => {
    const items = values[name];
    const isList = readParameter(asMap(own(asMap(child.body.parameters), name))).kind === 'list';
    return isList && Array.isArray(items) && items.some((item) => typeof item === 'string' && item.includes(','));
  });
}
