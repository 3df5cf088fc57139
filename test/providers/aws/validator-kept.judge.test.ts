import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { checkout } from '../../helpers/project.js';

import { setUp } from './kept-support.js';

it.skipIf(process.platform === 'win32')(
  "a kept validator gives the real one's findings afresh, and puts no secret on disk",
  async () => {
    const library = pathToFileURL(join(checkout, 'dist/lib/index.js'));
    const secret = 'Parameters: { Word: { Type: String, NoEcho: true, Default: tulip } }';
    const resource = 'A: { Type: AWS::SQS::Queue, Properties: { QueueName: !Ref Word, Colour: red } }';
    const { start, occupy, waiting, cache } = setUp(
      { NODE_OPTIONS: '' },
      {
        'sparkleformation/main.yaml': `${secret}\nResources: { ${resource} }`,
        'queue.json': JSON.stringify({ typeName: 'AWS::SQS::Queue', properties: { Colour: { type: 'string' } } }),
        'program.mjs': `import { validate } from '${library}';
const findings = await validate('main', { resourceSchemas: process.argv.slice(2) });
console.log(findings.some(({ message }) => message.includes('Colour')));`,
      },
    );
    const refusesColour = async (...schemas) => JSON.parse((await start(['program.mjs', ...schemas]).ended).stdout);
    expect(await refusesColour('queue.json')).toBe(false);
    const first = await occupy();
    first.socket.destroy();
    await waiting();
    expect(await refusesColour()).toBe(true);
    expect((await occupy()).pid).toBe(first.pid);
    const files = readdirSync(cache).filter((name) => !name.endsWith('.sock'));
    expect(files.map((name) => readFileSync(join(cache, name), 'latin1')).join()).not.toContain('tulip');
  },
);
