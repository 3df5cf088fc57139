import { expect, it } from 'vitest';
import { parsePath } from '../../src/comparison/paths.js';

it.each(['rules.0.0', 'rules[0][0]'])('reads %s as two indexes, and not as the number 0.0', (path) => {
  expect(parsePath(path, [{ rules: [['a']] }])).toEqual(['rules', '0', '0']);
});

it('finds a key that has dots itself', () => {
  expect(parsePath('versions.1.0', [{ versions: { '1.0': 'a' } }])).toEqual(['versions', '1.0']);
});
