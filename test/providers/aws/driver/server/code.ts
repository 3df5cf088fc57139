// Lambda and CloudWatch Logs on a loopback port. Every other call is passed on to `behind`.
import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { onTestFinished } from 'vitest';

const PAGE = 2;

/** As on AWS, a function is busy for a while after its code changes, and a stack's update does not know of that. */
export async function startCode(behind: string) {
  const code = {
    endpoint: '',
    /** By name: the key of each archive that it was given, and its tags. */
    functions: {},
    groups: {},
    /** The log groups, and the calls such as `PUT functions code`, that are denied. */
    denied: [],
    /** How long a read of logs takes, so that a client which follows them without a pause does not take all the CPU. */
    logMilliseconds: 0,
    log(group: string, message: string, { stream = 'stream', time = Date.now() } = {}) {
      code.groups[group] ??= [];
      code.groups[group].push({
        eventId: String(code.groups[group].length),
        timestamp: time,
        logStreamName: stream,
        message,
      });
    },
  };

  function logs({ logGroupName, startTime, nextToken = 0 }) {
    if (code.denied.includes(logGroupName)) return 'AccessDeniedException';
    const all = code.groups[logGroupName]?.filter(({ timestamp }) => timestamp >= startTime);
    const end = Number(nextToken) + PAGE;
    return all
      ? { events: all.slice(end - PAGE, end), nextToken: end < all.length ? String(end) : undefined }
      : 'ResourceNotFoundException';
  }

  function lambda(method: string, url: URL, input) {
    const [, , kind, id, part = ''] = url.pathname.split('/').map(decodeURIComponent);
    if (code.denied.includes(`${method} ${kind} ${part}`.trim())) return 'AccessDeniedException';
    const name = id.split(':').at(-1);
    code.functions[name] ??= { keys: [], tags: {}, busy: 0 };
    const held = code.functions[name];
    const state = {
      FunctionArn: `arn:aws:lambda:us-east-1:123456789012:function:${name}`,
      LastUpdateStatus: 'InProgress',
    };
    if (method === 'GET') {
      if (held.busy-- <= 0) state.LastUpdateStatus = 'Successful';
      return part ? state : { Configuration: state, Tags: held.tags };
    }
    if (held.busy > 0) return 'ResourceConflictException';
    if (part === 'code') Object.assign(held, { keys: [...held.keys, input.S3Key], busy: 2 });
    else if (method === 'POST') Object.assign(held.tags, input.Tags);
    else delete held.tags[url.searchParams.get('tagKeys')];
    return state;
  }

  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    const service = /\/(lambda|logs)\/aws4_request/.exec(headers.authorization)?.[1];
    if (!service) {
      const passed = forward(behind + url, { method, headers }, (reply) =>
        reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
      );
      request.pipe(passed.on('error', () => response.destroy()));
      return;
    }
    const input = JSON.parse((await text(request).catch(() => '')) || '{}');
    if (service === 'logs' && code.logMilliseconds) await setTimeout(code.logMilliseconds);
    const result = service === 'logs' ? logs(input) : lambda(method, new URL(url, behind), input);
    response.setHeader('x-amzn-requestid', '1');
    if (typeof result !== 'string') response.end(JSON.stringify(result));
    else
      response.writeHead(400, { 'x-amzn-errortype': result }).end(JSON.stringify({ __type: result, message: result }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  code.endpoint = `http://127.0.0.1:${server.address().port}`;
  return code;
}
