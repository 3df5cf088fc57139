// What every cloud's client says of a reply that its service cannot have sent.

import { SparkleError } from './errors.js';
import { parseJsonOrUndefined } from './json.js';
import { isMap } from './values.js';

const PROXY_HINT = "check the location's endpoint, and whether a proxy or a sign-in page stands in front of it";
export const UNCONFIRMED_HINT = 'it may have been carried out all the same: see sfn describe';

/** A request to a cloud that failed. It proves nothing about what was asked for, so it must not be read as "none". */
export class RequestFailure extends SparkleError {}

/** For `catch`: gives undefined for what a cloud holds in a form that cannot be read, but not for a failed request. */
export function ifUnreadable(error: unknown): undefined {
  if (error instanceof RequestFailure) throw error;
  return undefined;
}

/** A reply as it came off the wire. */
export interface RawReply {
  readonly status: number;
  readonly text: string;
  /** The `Location` header. */
  readonly location?: string | null;
}

/** A reply that is empty, cut short or not the service's. The request may or may not have been carried out. */
export class UnusableReply extends RequestFailure {
  /** What came back, without the hint. */
  readonly summary: string;

  constructor(service: string, origin: string, reply: RawReply) {
    const message = `${origin} did not answer as ${service} does: it sent HTTP ${reply.status} with ${describeBody(reply)}`;
    super({ message, hint: PROXY_HINT });
    this.summary = message;
  }

  /** The error for a request that changes something, and so is not sent again. */
  ofWrite(): RequestFailure {
    return new RequestFailure({ message: this.summary, hint: `${PROXY_HINT}\n${UNCONFIRMED_HINT}` });
  }
}

/** Says what kind of thing came back, without quoting values, which may be secret. */
function describeBody({ status, text, location }: RawReply): string {
  const body = text.trim();
  if (status >= 300 && location) return `a redirect to ${location.replace(/[?#].*/s, '')}`;
  if (body === '') return 'an empty body';
  if (/^(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)\b/i.test(body)) {
    const title = /<title[^>]*>([^<]{1,80})</i.exec(body)?.[1]?.trim();
    return title ? `a web page titled '${title}'` : 'a web page';
  }
  const root = xmlRootOf(body);
  if (root) return body.endsWith(`</${root}>`) || body.endsWith('/>') ? `the XML <${root}>` : 'XML that is cut short';
  const json = parseJsonOrUndefined(body);
  if (json === undefined) return /^[{[]/.test(body) ? 'JSON that is cut short' : 'plain text';
  if (!isMap(json)) return 'JSON that is not an object';
  const keys = Object.keys(json).slice(0, 5);
  return keys.length > 0 ? `JSON that has ${keys.map((key) => `'${key}'`).join(', ')}` : 'an empty JSON object';
}

export function xmlRootOf(text: string): string | undefined {
  return /^\s*(?:<\?xml[^>]*>\s*)?<([\w:.-]+)/.exec(text)?.[1];
}
