// Which replies Google can have sent. It leaves out every empty field, so a list with no items is `{}`.

import { asMap, isMap, type JsonMap } from '../../../support/values.js';

/** Whether a successful reply is the one that a request asked for. */
export type Expectation = (body: JsonMap) => boolean;

/** What a page may have beside its items. */
const PAGE_KEYS = ['nextPageToken', 'kind', 'id', 'selfLink', 'warning'];

/** A write gives an operation. A read gives the object that its path names, or a page of that collection. */
export function expectationOf(method: string, path: string): Expectation {
  if (method !== 'GET')
    return (body) => typeof body.name === 'string' && ('operationType' in body || 'targetLink' in body);
  const segments = path.split('/');
  const last = decodeURIComponent(segments.at(-1) ?? '');
  if (segments.length % 2 === 0)
    return (body) => body.name === last && (segments[0] !== 'operations' || 'status' in body);
  return (body) => Array.isArray(body[last]) || Object.keys(body).every((key) => PAGE_KEYS.includes(key));
}

/** A gateway's own error counts too if it is one that is retried for its status. */
export function isUsable(status: number, body: unknown, isExpected: Expectation): boolean {
  if (status >= 500 || status === 429 || status === 408) return true;
  return isMap(body) && (status < 300 ? isExpected(body as JsonMap) : 'message' in asMap((body as JsonMap).error));
}
