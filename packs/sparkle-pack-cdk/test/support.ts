import { fileURLToPath } from 'node:url';
import { compile, template } from 'sparkleformation';

export const baseDirectory = fileURLToPath(new URL('..', import.meta.url));
export const handlerFolder = fileURLToPath(new URL('fixtures/handler', import.meta.url));

export const compiled = (body) => compile(template('main', body), { baseDirectory });
export const printed = async (body) => (await compiled(body)).document;

export const ofType = ({ Resources }, type) =>
  Object.entries(Resources)
    .filter(([, { Type }]) => Type === type)
    .map(([id, resource]) => ({ id, ...resource }));
