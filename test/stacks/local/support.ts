import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createLocalDriver } from '../../../src/stacks/local/index.js';
import { project } from '../../helpers/project.js';
import { deploy } from '../../providers/driver-contract.js';
import { requestFor } from './templates.js';

/** A scratch local location, with short ways to use it. */
export function location(directory = join(project(), '.sfn-state')) {
  const said: string[] = [];
  const driver = createLocalDriver({ directory, notify: (message) => said.push(message) });
  const request = async (name, document?, more?) =>
    requestFor(name, (await driver.describe(name)) ? 'update' : 'create', document, more);
  return {
    directory,
    driver,
    said,
    request,
    plan: async (name, document?, more?) => driver.plan(await request(name, document, more)),
    run: async (name, document?, more?) => deploy(driver, await request(name, document, more)),
    destroy: async (name) => (await driver.destroy(name)).watch(() => {}),
    outputs: async (name) => (await driver.describe(name))?.outputs,
    fileOf: (name) =>
      join(
        directory,
        'stacks',
        readdirSync(join(directory, 'stacks')).find((file) => file.startsWith(`${name}@`)),
      ),
    everythingStored: () =>
      readdirSync(directory, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'utf8'))
        .join('\n'),
  };
}

export const summary = (plan) => plan.changes.map(({ stack, id, action }) => `${action} ${stack && `${stack}/`}${id}`);
