import { createRequire } from 'node:module';
import { component, dynamic, registry, template } from '../../dsl/definitions/definitions.js';
import { rule } from '../../dsl/definitions/rule.js';
import { packagePath } from '../../files/package-root.js';

const definitions = { __esModule: true, template, component, dynamic, registry, rule };

/** The whole of one of this package's entry points. */
export function entryPoint(name: string): Record<string, unknown> {
  return createRequire(import.meta.url)(packagePath(`dist/lib/${name}.js`));
}

const read = (key: string | symbol): unknown =>
  Reflect.get(key in definitions ? definitions : entryPoint('index'), key);

/**
 * What users' files get for `import … from 'sparkleformation'`, installed beside them or not. The definition
 * functions are at hand; the rest of the library loads if it is touched.
 */
export const runningLibrary: object = new Proxy(definitions, {
  get: (_, key) => read(key),
  ownKeys: () => [...new Set([...Object.keys(definitions), ...Object.keys(entryPoint('index'))])],
  getOwnPropertyDescriptor: (_, key) => ({ value: read(key), enumerable: true, configurable: true, writable: true }),
});
