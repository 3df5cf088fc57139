import { convert } from 'sparkleformation';
import { project } from '../../helpers/project.js';

export const FIXTURES = ['serverless.yaml', 'awkward.yaml', 'classic.json', 'symbolic.json'];
export const SCHEMA = 'https://schema.management.azure.com/schemas/2019-04-01/deploymentTemplate.json#';

export const fixture = (name) => new URL(`fixtures/${name}`, import.meta.url).pathname;
export const codeOf = async (text, file = 'input.yaml') =>
  (await convert(file, { text, baseDirectory: project() })).code;
export const arm = (sections) =>
  JSON.stringify({ $schema: SCHEMA, contentVersion: '1.0.0.0', resources: [], ...sections });
