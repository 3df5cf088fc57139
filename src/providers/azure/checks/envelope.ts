import { show } from '../../../dsl/definitions/options.js';
import { error } from '../../../support/diagnostics.js';
import type { Diagnostic } from '../../../support/errors.js';
import { isMap, type Json, type JsonMap, type Path } from '../../../support/values.js';
import { isKnown } from '../../../values/marks.js';
import { checkKind } from '../../shared/check-helpers.js';
import { MAX_COPIES } from '../model/evaluator/expressions.js';
import { isExpression } from '../model/expression/index.js';
import { field, spellingOf } from '../model/keys.js';
import type { Item } from './inventory.js';

const MAX_TAGS = 50;
const MAX_TAG_NAME = 512;
const MAX_TAG_VALUE = 256;

/** An example of each key's kind. */
const RESOURCE: JsonMap = {
  condition: true,
  location: '',
  dependsOn: [],
  tags: {},
  properties: {},
  identity: {},
  zones: [],
};
const COPY: JsonMap = { name: '', count: 1, batchSize: 1 };

/** Checks the values of the keys that every resource may have. */
export function checkEnvelope(item: Item): Diagnostic[] {
  const { body, path } = item;
  return [
    ...checkKinds(body, RESOURCE, path),
    ...checkTags(field(body, 'tags'), [...path, 'tags']),
    ...checkCopy(item),
  ];
}

function checkKinds(map: JsonMap, examples: JsonMap, path: Path): Diagnostic[] {
  return Object.entries(examples).flatMap(([key, example]) => {
    const value = field(map, key);
    return isExpression(value) ? [] : checkKind(value, example, [...path, spellingOf(map, key) ?? key]);
  });
}

function checkTags(tags: Json | undefined, path: Path): Diagnostic[] {
  const entries = isMap(tags) ? Object.entries(tags) : [];
  if (entries.length > MAX_TAGS)
    return [error('limit', path, `${entries.length} tags are past ARM's limit of ${MAX_TAGS}`)];
  return entries.flatMap(([name, value]) => {
    const at = [...path, name];
    // Azure's own hidden tags hold resource IDs.
    if (!isExpression(name) && !name.startsWith('hidden-') && (/[<>%&\\?/]/.test(name) || name.length > MAX_TAG_NAME)) {
      const hint = `use up to ${MAX_TAG_NAME} characters, and none of < > % & \\ ? /`;
      return [error('invalid-name', at, `${show(name)} cannot name a tag`, hint)];
    }
    if (typeof value === 'object') return checkKind(value, '', at);
    const { length } = String(value);
    if (length <= MAX_TAG_VALUE || isExpression(value)) return [];
    return [error('limit', at, `the tag ${name} has ${length} characters, past ARM's limit of ${MAX_TAG_VALUE}`)];
  });
}

function checkCopy({ body, path, name }: Item): Diagnostic[] {
  const copy = field(body, 'copy');
  if (!isMap(copy)) return [];
  const at = [...path, 'copy'];
  const [count, mode] = [field(copy, 'count'), field(copy, 'mode')];
  const diagnostics = checkKinds(copy, COPY, at);
  if (count === undefined) diagnostics.push(error('required-key', at, 'a copy loop needs a count'));
  if (typeof count === 'number' && !(Number.isInteger(count) && count >= 0 && count <= MAX_COPIES)) {
    diagnostics.push(error('limit', [...at, 'count'], `a copy loop runs 0 to ${MAX_COPIES} times, not ${count}`));
  }
  if (mode !== undefined && !isExpression(mode) && !/^(serial|parallel)$/i.test(String(mode))) {
    diagnostics.push(
      error('invalid-value', [...at, 'mode'], `${show(mode)} is not a mode`, "write 'serial' or 'parallel'"),
    );
  }
  const isMoved = ['scope', 'resourceGroup', 'subscriptionId', 'condition'].some((key) =>
    isExpression(field(body, key)),
  );
  if (Number(count) > 1 && isKnown(name) && !isMoved) {
    diagnostics.push(
      error('duplicate-name', [...path, 'name'], 'all the copies have one name', 'put t.fn.copyIndex() in it'),
    );
  }
  return diagnostics;
}
