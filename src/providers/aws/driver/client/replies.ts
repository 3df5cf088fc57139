// The SDK reads an empty body, a sign-in page or another service's reply as a result with nothing in it.

import { Readable } from 'node:stream';
import { parseJsonOrUndefined } from '../../../../support/json.js';
import { UnusableReply, xmlRootOf } from '../../../../support/replies.js';
import { isMap } from '../../../../support/values.js';

interface HttpRequest {
  readonly protocol: string;
  readonly hostname: string;
  readonly port?: number;
  readonly headers: Readonly<Record<string, string>>;
}

interface HttpResponse {
  readonly statusCode: number;
  readonly headers: Readonly<Record<string, string>>;
  body: Readable;
}

interface Result {
  readonly response: HttpResponse;
  readonly output: Readonly<Record<string, unknown>>;
}

type Handler = (args: { readonly request: HttpRequest }) => Promise<Result>;
type Middleware = (next: Handler, context: { clientName: string; commandName: string }) => Handler;

/** The actions that always give a result. A list with no items is one. */
const GIVES_RESULT = /^(Get|BatchGet|List|Describe|Filter|Detect|AssumeRole|CreateChangeSet|CreateMultipartUpload)/;
const MAY_GIVE_NOTHING = ['GetStackPolicy', 'DescribeEvents', 'ListHookResults'];

const bodies = new WeakMap<HttpResponse, string>();

/** A plugin for any client of the SDK. It throws `UnusableReply` for whatever the service cannot have sent. */
export const REPLY_CHECK = {
  applyToStack(stack: { add(middleware: never, options: { step: 'deserialize'; priority: 'high' | 'low' }): void }) {
    // The SDK's own parser runs between these two.
    stack.add(checkReply as never, { step: 'deserialize', priority: 'high' });
    stack.add(keepBody as never, { step: 'deserialize', priority: 'low' });
  },
};

const keepBody: Middleware = (next) => async (args) => {
  const result = await next(args);
  const { response } = result;
  // An event stream stays open for as long as there are events.
  if (response.headers['content-type']?.includes('eventstream')) return result;
  const bytes = Buffer.concat(await response.body.toArray());
  bodies.set(response, bytes.toString());
  response.body = Readable.from([bytes], { objectMode: false });
  return result;
};

const checkReply: Middleware = (next, context) => async (args) => {
  const { protocol, hostname, port } = args.request;
  const unusable = (response: HttpResponse): UnusableReply =>
    new UnusableReply(context.clientName.replace(/Client$/, ''), `${protocol}//${hostname}${port ? `:${port}` : ''}`, {
      status: response.statusCode,
      text: bodies.get(response) ?? '',
      location: response.headers.location,
    });
  const result = await next(args).catch((error: { $response?: HttpResponse }) => {
    throw error.$response && !isFailure(error, error.$response) ? unusable(error.$response) : error;
  });
  const action = context.commandName.replace(/Command$/, '');
  if (!hasEnvelope(action, args.request, result) || lacksResult(action, result)) throw unusable(result.response);
  return result;
};

/** Whether an error is the service's own, or a gateway's that is retried for its status. `$fault` means it was parsed. */
function isFailure(error: object, response: HttpResponse): boolean {
  if (response.statusCode >= 500 || response.statusCode === 429) return true;
  const hasCode = 'x-amzn-errortype' in response.headers || /<Code>|"__type"/.test(bodies.get(response) ?? '');
  return '$fault' in error && (hasCode || hasRequestId(response));
}

/** CloudFormation and STS wrap a reply in an element named after the action. S3 may send headers alone. */
function hasEnvelope(action: string, request: HttpRequest, { response, output }: Result): boolean {
  const body = bodies.get(response) ?? '';
  if (request.headers['content-type'] === 'application/x-www-form-urlencoded') {
    return xmlRootOf(body) === `${action}Response`;
  }
  return hasRequestId(response) || (isMap(parseJsonOrUndefined(body)) && hasMembers(output));
}

function lacksResult(action: string, { output }: Result): boolean {
  // A stack that does not exist is an error, and never an empty list.
  if (action === 'DescribeStacks') return !Array.isArray(output.Stacks) || output.Stacks.length === 0;
  return GIVES_RESULT.test(action) && !MAY_GIVE_NOTHING.includes(action) && !hasMembers(output);
}

function hasRequestId({ headers }: HttpResponse): boolean {
  return 'x-amzn-requestid' in headers || 'x-amz-request-id' in headers;
}

function hasMembers(output: Result['output']): boolean {
  return Object.entries(output).some(([key, value]) => key !== '$metadata' && value !== undefined);
}
