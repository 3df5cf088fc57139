import type { Loose } from '../../../src/dsl/types/values.js';
import { compile, template } from '../../../src/index.js';
import { language } from '../../../src/providers/azure/model/language.js';
import { createRehearsal } from '../../../src/providers/azure/rehearsal/index.js';
import { SECRET } from '../../../src/values/marks.js';
import { project } from '../../helpers/project.js';

export const child = (name: string, body: (t: Loose) => unknown, options = {}) =>
  template(name, { provider: 'azure', ...options }, body as Loose);

/** Compiles a body for Azure. */
export const build = (body: (t: Loose) => unknown, options = {}): Promise<Loose> =>
  compile(child('main', body, options), { baseDirectory: project({ 'sparkleformation/.keep': '' }) });

export const arm = async (body: (t: Loose) => unknown, options = {}) => (await build(body, options)).document;

export const warningsOf = async (body: (t: Loose) => unknown) =>
  (await build(body)).warnings.map(({ message, hint }) => `${message}; ${hint}`).join('\n');

export function rehearse(document, parameters = {}, notes: string[] = []) {
  const world = {
    stackName: 'app',
    parameters,
    seed: (stack, id) => `${stack}/${id}`,
    conceal: (text) => `sfnsecret${Buffer.from(text).toString('hex').padEnd(32, '0')}`,
    importValue: () => undefined,
    outputsOf: () => undefined,
    note: (note) => void notes.push(note),
  };
  return createRehearsal().evaluate({ document, files: {} }, world);
}

/** What a plan knows of a template. */
export function planned(document, parameters = {}) {
  const outline = language.outline({ document, files: {} });
  const parameter = (name) =>
    outline.parameters[name]?.secret ? SECRET : (parameters[name] ?? outline.parameters[name]?.default);
  return language.evaluate(outline, { path: '', stackName: 'app', parameter, childOutput: () => undefined });
}
