import { AssetExpression } from '../../../dsl/values/asset.js';
import { Expression } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { expressionsIn } from '../../../dsl/values/walk.js';
import { error } from '../../../support/diagnostics.js';
import { isMap, mapValues, type Path } from '../../../support/values.js';
import type { AssetDestination, AssetProperty, AssetSupport, AssetUse } from '../../contract/assets.js';

/** An asset is a file beside the root module, so its address is its name there. */
export const BESIDE_ROOT: AssetDestination = { addressOf: (key) => ({ key, bucket: '', uri: '', url: '' }) };

const ANY_ARGUMENT: AssetProperty = { name: 'an argument', takes: 'file', valueFor: ({ key }) => key };

export const assetSupport: AssetSupport = {
  rewrite: (body, replace) => withPaths(body, [], replace) as ValueMap,
  check(body) {
    const parts: AssetUse[] = [];
    withPaths(body, [], (use) => parts.push(use));
    const hint = 'give the asset itself, which is the path of its file, to a resource that uploads it';
    return parts.flatMap(({ path, value }) =>
      typeof value === 'string' || (value.part ?? 'key') === 'key'
        ? []
        : error('invalid-value', path, `on Terraform an asset is in no bucket, so it has no .${value.part}`, hint),
    );
  },
  standIn: () => BESIDE_ROOT,
};

function withPaths(value: Value, path: Path, replace: (use: AssetUse) => Value): Value {
  if (value instanceof AssetExpression) {
    const name = replace({ path, value, property: ANY_ARGUMENT });
    const root = new Expression({ kind: 'native', value: 'path.root' });
    return value.part ? name : new Expression({ kind: 'join', parts: [root, '/', name] }, value.origin);
  }
  if (![...expressionsIn(value)].some((each) => each instanceof AssetExpression)) return value;
  if (Array.isArray(value)) return value.map((item, index) => withPaths(item, [...path, String(index)], replace));
  if (isMap(value)) return mapValues(value, (item, key) => withPaths(item, [...path, key], replace));
  const { term, origin, exact } = value as Expression;
  const inner = Object.entries(term).map(([key, part]) => [key, withPaths(part as Value, path, replace)]);
  return new Expression(Object.fromEntries(inner), origin, exact);
}
