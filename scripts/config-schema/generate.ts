// Writes the JSON Schema of `.sfn` into the package. It is a step of the build, so the schema cannot go out of date.
import { packagePath } from '../../src/files/package-root.js';
import { writeAtomically } from '../../src/files/write.js';
import { configurationSchema } from './schema.js';

writeAtomically(packagePath('dist/sfn.schema.json'), `${JSON.stringify(await configurationSchema())}\n`);
