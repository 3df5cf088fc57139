// CloudFormation, S3, STS and the stores of lookups on a loopback port, for the real SDK to talk to.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';
import { actionsOf } from './actions.js';
import { Cloud } from './cloud.js';
import { answerS3, readS3Request } from './s3.js';
import { STORE_SERVICES, storeActions } from './stores.js';
import { decode, errorXml, Refusal, resultXml, xml } from './wire.js';

/** `drop` cuts the connection before the call takes effect, and `lose-reply` after. */
export type Fault = 'throttle' | 'unavailable' | 'drop' | 'lose-reply' | Refusal;

export { Refusal };

/** Stops when the test ends. With `moto`, it behaves like that emulator, as read from its source. */
export async function startAws({ moto = false } = {}) {
  const cloud = new Cloud();
  cloud.plain = moto;
  const actions = actionsOf(cloud);
  const stores = storeActions();
  const aws = {
    cloud,
    endpoint: '',
    /** Every call, with the access key and region that signed it. */
    calls: [],
    inputs: (action: string) => aws.calls.filter((call) => call.action === action).map((call) => call.input),
    /** Asked before each call. */
    fault: (_action: string, _input): Fault | undefined => undefined,
    /** Gives the next calls of an action these faults, one each. */
    inject(action: string, ...faults: Fault[]) {
      const others = aws.fault;
      aws.fault = (name, input) => (name === action ? faults.shift() : undefined) ?? others(name, input);
    },
  };

  function query(action: string, input) {
    if (stores[action]) return JSON.stringify(stores[action](input));
    if (!actions[action]) throw new Refusal('InvalidAction', `${action} is not known`);
    if (action.startsWith('DescribeStack') && !input.NextToken) cloud.tick();
    return resultXml(action, actions[action](input) ?? {});
  }

  const server = createServer(async (request, response) => {
    const body = await request.toArray().then(Buffer.concat, () => undefined);
    // The client gave up half way through its request.
    if (!body) return;
    const [, key, region, service] =
      /Credential=([^/]+)\/\d+\/([^/]+)\/(\w+)/.exec(request.headers.authorization) ?? [];
    const isJson = STORE_SERVICES.includes(service);
    const input = isJson
      ? { Action: request.headers['x-amz-target'].split('.')[1], ...JSON.parse(body) }
      : service === 's3'
        ? readS3Request(request, body)
        : decode(body.toString());
    const action = input.Action;
    aws.calls.push({ action, input, key, region });
    response.setHeader(service === 's3' ? 'x-amz-request-id' : 'x-amzn-requestid', randomUUID());
    if (moto) response.setHeader('server', 'Werkzeug/3.1.3 Python/3.12.3');
    const fault = aws.fault(action, input);
    try {
      if (fault === 'throttle') throw new Refusal('Throttling', 'Rate exceeded');
      if (fault === 'unavailable') throw new Refusal('ServiceUnavailable', 'Try again', 503);
      if (fault instanceof Refusal) throw fault;
      const reply =
        fault === 'drop' ? '' : service === 's3' ? answerS3(cloud, input, region, response) : query(action, input);
      if (fault) request.socket.destroy();
      else response.end(reply);
    } catch (error) {
      const refusal = error instanceof Refusal ? error : new Refusal('ServerBug', error.stack);
      const { code: Code, message: Message, status } = refusal;
      if (isJson) response.writeHead(status).end(JSON.stringify({ __type: Code, message: Message }));
      else response.writeHead(status).end(service === 's3' ? xml({ Error: { Code, Message } }) : errorXml(refusal));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  aws.endpoint = `http://127.0.0.1:${server.address().port}`;
  return aws;
}
