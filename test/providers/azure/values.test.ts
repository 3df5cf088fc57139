import { expect, it } from 'vitest';
import { compile } from '../../../src/index.js';
import { holdLongIntegers } from '../../../src/providers/azure/model/long-integers.js';
import { project, sfn } from '../../helpers/project.js';
import { azure } from './driver/support.js';
import { rehearse } from './support.js';

const HIGH = '9223372036854775807';
const reference = {
  keyVault: { id: '/subscriptions/s/resourceGroups/g/providers/Microsoft.KeyVault/vaults/v' },
  secretName: 'db',
};

const files = {
  'sparkleformation/main.json': `{
    "$schema": "https://schema.management.azure.com/schemas/2019-04-01/deploymentTemplate.json#",
    "contentVersion": "1.0.0.0",
    "parameters": {
      "high": { "type": "int", "defaultValue": ${HIGH}, "maxValue": ${HIGH} },
      "password": { "type": "securestring", "minLength": 200, "defaultValue": "[padLeft('a', 200)]" }
    },
    "variables": { "low": [-9223372036854775808], "text": "${HIGH}", "quoted": "say \\"[${HIGH}]\\"" },
    "resources": [],
    "outputs": {
      "less": { "type": "int", "value": "[sub(parameters('high'), 1)]" },
      "sum": { "type": "int", "value": "[add(variables('low')[0], ${HIGH})]" },
      "text": { "type": "string", "value": "[string(parameters('high'))]" }
    }
  }`,
  'values.json': JSON.stringify({ $schema: 'a', parameters: { password: { reference } } }),
};

it('keeps every digit of a 64-bit integer, in the file and in a rehearsal', async () => {
  const result = await compile('main', { baseDirectory: project(files) });
  const text = result.files['main.json'].replace(/\s+/g, ' ');
  expect(text).toContain(`"defaultValue": ${HIGH}, "maxValue": ${HIGH}`);
  expect(text).toContain(`"low": [ -9223372036854775808 ], "text": "${HIGH}", "quoted": "say \\"[${HIGH}]\\""`);
  expect(JSON.parse(holdLongIntegers(text))).toEqual(result.document);

  const { outputs, parameters } = await rehearse(result.document);
  expect(outputs).toEqual({ less: '9223372036854775806', sum: -1, text: HIGH });
  expect((await rehearse(result.document, { high: parameters.high })).outputs).toEqual(outputs);
});

it('sends Azure long integers as numbers, and a Key Vault reference as it is', async () => {
  const { settings, calls } = await azure();
  const locations = { test: { provider: 'azure', ...settings } };
  // The test server evaluates few functions, so the outputs are left out.
  const main = files['sparkleformation/main.json'].replace(/,\s*"outputs".*/s, '}');
  const folder = project({
    ...files,
    'sparkleformation/main.json': main,
    '.sfn': JSON.stringify({ location: 'test', locations }),
  });
  const created = await sfn(folder, `create app -f main -y --parameters-file values.json -m high:${HIGH}`.split(' '));
  expect(created.status, created.stderr).toBe(0);

  const { template, parameters } = calls.find(({ method }) => method === 'PUT').body.properties;
  expect(parameters).toEqual({ high: { value: Number(HIGH) }, password: { reference } });
  expect(template.parameters.high.defaultValue).toBe(Number(HIGH));
});
