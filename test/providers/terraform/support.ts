import { template } from 'sparkleformation';
import { build } from '../../helpers/compile.js';

export const terraform = (body, name = 'main') => template(name, { provider: 'terraform' }, body);

/** The schema of an imaginary provider, in the format of `terraform providers schema -json`. */
export const withSchema = { resourceSchemas: [new URL('fixtures/acme.json', import.meta.url).pathname] };

export const compiled = (body, options = {}) => build(terraform(body), options);

export const printed = async (body, options = {}) => (await compiled(body, options)).document;
