import { expect, it } from 'vitest';
import { inWrittenOrder, parseInOrder, recordKey } from '../../src/support/key-order.js';

const TEXT = '{"z":[{"b":1,"2":2,"1":3}],"10":{"9":true,"a":null,"0":""}}';

it('keeps the order of keys of digits in a copy of parsed JSON', () => {
  expect(JSON.stringify(inWrittenOrder(parseInOrder(TEXT)))).toBe(TEXT);
});

it('keeps a recorded order in a copy, and in a copy of that', () => {
  const map = {};
  for (const key of ['b', '2', '1']) {
    recordKey(map, key);
    map[key] = key;
  }
  const copy = inWrittenOrder(map);
  expect(Object.keys(copy)).toEqual(['b', '2', '1']);
  expect(Object.keys(inWrittenOrder(copy))).toEqual(['b', '2', '1']);
});
