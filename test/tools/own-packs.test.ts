import { expect, it } from 'vitest';
import { tarOf } from '../../src/tools/init/own-packs.js';

it.each([1, 9216, 9728])('ends the archive of a file of %i bytes with two empty blocks', (size) => {
  const archive = tarOf([{ name: 'package/index.js', data: Buffer.alloc(size, 'x') }]);
  expect([archive.length % 512, archive.subarray(-1024).some(Boolean)]).toEqual([0, false]);
});
