import { join } from 'node:path';
import { template, validate } from 'sparkleformation';
import { project } from '../../../helpers/project.js';

const RULES = ['unknown-action', 'missing-permission', 'function-code', 'compile'];
const ours = (findings) => findings.filter(({ rule }) => RULES.includes(rule));

/** What these rules find in a template's body. */
export const findingsOf = async (body, options = {}) => ours(await validate(template(body), options));
export const messagesOf = async (body, options = {}) => (await findingsOf(body, options)).map(({ message }) => message);

/** What they find in a project's template file. */
export async function findingsIn(files, name) {
  const directory = project(files);
  return ours(await validate(join(directory, name), { baseDirectory: directory }));
}
