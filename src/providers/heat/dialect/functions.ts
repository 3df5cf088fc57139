import type { FunctionTools } from '../../../dsl/dialect/dialect.js';
import type { Expression } from '../../../dsl/values/expression.js';
import { checkArgumentCount } from '../../shared/argument-count.js';
import { snakeTypeName } from '../../shared/type-names.js';
import type { HeatFunctions } from './types.js';

/** Each function's least and greatest number of arguments. Names that stand for its arguments make a map of them. */
const SIGNATURES: Record<Exclude<keyof HeatFunctions, PseudoParameter>, [number, number | string[]]> = {
  getParam: [1, Infinity],
  getResource: [1, 1],
  getAttr: [1, Infinity],
  getFile: [1, 1],
  resourceFacade: [1, 1],
  listJoin: [2, Infinity],
  listConcat: [1, Infinity],
  listConcatUnique: [1, Infinity],
  strSplit: [2, 3],
  strReplace: [2, ['template', 'params']],
  strReplaceStrict: [2, ['template', 'params']],
  strReplaceVstrict: [2, ['template', 'params']],
  mapMerge: [1, Infinity],
  mapReplace: [2, 2],
  repeat: [2, ['for_each', 'template', 'permutations']],
  digest: [2, 2],
  filter: [2, 2],
  contains: [2, 2],
  makeUrl: [1, 1],
  yaql: [1, ['expression', 'data']],
  if: [2, 3],
  equals: [2, 2],
  not: [1, 1],
  and: [2, Infinity],
  or: [2, Infinity],
};

type PseudoParameter = 'stackName' | 'stackId' | 'projectId';

/** Every function becomes a `call` under HOT's name for it. A node among its arguments stands for its name. */
export function heatFunctions(tools: FunctionTools): Record<string, unknown> {
  const pseudo = (name: string): Expression => tools.call('get_param', [`OS::${name}`]);
  const functions = Object.entries(SIGNATURES).map(([helper, [least, keys]]) => {
    const name = snakeTypeName([helper]);
    const most = Array.isArray(keys) ? keys.length : keys;
    const call = (...args: unknown[]): Expression => {
      checkArgumentCount(helper, args, least, most);
      if (Array.isArray(keys)) return tools.call(name, [Object.fromEntries(args.map((arg, at) => [keys[at], arg]))]);
      const names = /^(not|and|or)$/.test(name) ? args.length : Number(/^(get_(param|resource|attr)|if)$/.test(name));
      const named = args.map((arg, at) => (at < names && tools.isNode(arg) ? tools.target(arg).name : arg));
      return tools.call(name, named);
    };
    return [helper, call];
  });
  return {
    ...Object.fromEntries(functions),
    stackName: pseudo('stack_name'),
    stackId: pseudo('stack_id'),
    projectId: pseudo('project_id'),
  };
}
