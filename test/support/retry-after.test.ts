import { expect, it } from 'vitest';
import { secondsToWait } from '../../src/support/retries.js';

it('waits as long as a server asks, up to a minute', () => {
  const headers = [
    '2',
    '86400',
    '1e99',
    'Fri, 01 Jan 2100 00:00:00 GMT',
    'Mon, 01 Jan 2001 00:00:00 GMT',
    '-1',
    'soon',
    null,
  ];
  expect(headers.map(secondsToWait)).toEqual([2, 60, 60, 60, undefined, undefined, undefined, undefined]);
});
