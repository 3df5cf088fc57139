import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openStacks, template } from '../../src/index.js';
import { project } from '../helpers/project.js';
import { startAws } from '../providers/aws/driver/server/index.js';

/** A project with these settings and files, its stacks, and all that they tell. */
export async function setUp(settings: object = {}, files: Record<string, string> = {}, more = {}) {
  const folder = project({
    '.sfn': JSON.stringify({ location: 'local', validate: false, ...settings }),
    'sparkleformation/.keep': '',
    ...files,
  });
  const told = { notices: [], warnings: [], events: [] };
  const open = (options = {}) =>
    openStacks({
      directory: folder,
      pollMilliseconds: 1,
      onNotice: (message) => told.notices.push(message),
      onWarning: ({ message }) => told.warnings.push(message),
      onEvent: (event) => told.events.push(event),
      ...more,
      ...options,
    });
  return { folder, told, open, stacks: await open() };
}

/** The same, with the location `cloud` on a loopback CloudFormation. */
export async function setUpAws(settings: object = {}, files: Record<string, string> = {}, server = {}) {
  const aws = await startAws(server);
  // Paging is the driver's work, and its own tests have pages of two. Here those would only multiply the calls.
  aws.cloud.pageSize = 100;
  const cloud = { region: 'us-east-1', endpoint: aws.endpoint, nesting_bucket: 'templates' };
  return { aws, ...(await setUp({ location: 'cloud', locations: { cloud }, ...settings }, files)) };
}

/** A template with these parameters, each also an output unless it is secret, and one queue. */
export const taking = (parameters, name = 'taking') =>
  template(name, (t) => {
    t.resource('Jobs', 'AWS::SQS::Queue');
    for (const [key, declaration] of Object.entries(parameters)) {
      t.parameters[key] = declaration;
      if (!declaration.noEcho) t.outputs[`${key}Out`].value = t.ref(key);
    }
  });

/** A template with these outputs, which nests these templates. */
export const giving = (outputs, children = {}, name = 'giving') =>
  template(name, (t) => {
    t.resource('Jobs', 'AWS::SQS::Queue');
    for (const [key, value] of Object.entries(outputs)) t.outputs[key].value = value;
    for (const [key, child] of Object.entries(children)) t.nest(child, key, { overwriteName: true });
  });

/** The message of the error that a promise must end in. */
export const failure = (promise: Promise<unknown>) =>
  promise.then(
    () => Promise.reject(new Error('it succeeded')),
    (error) => error.message,
  );

export const allText = (folder: string) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'utf8'))
    .join('\n');

export const lines = ({ changes }) => changes.map(({ action, stack, id }) => `${action} ${stack && `${stack}/`}${id}`);
