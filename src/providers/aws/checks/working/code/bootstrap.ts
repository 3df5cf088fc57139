import type { Archive } from '../../../../../files/assets/archive.js';
import { startOf } from '../../../../../files/assets/entries.js';
import { own } from '../../../../../support/values.js';
import { textsAt, valuesAt } from '../stack.js';
import type { Fault } from './function-code.js';
import type { LambdaFunction } from './functions.js';

/** By the number at byte 18 of a Linux program. */
const ARCHITECTURES: Readonly<Record<string, string>> = { 62: 'x86_64', 183: 'arm64' };
/** The first bytes of the programs of other systems, in hexadecimal. */
const OTHER_SYSTEMS = { macOS: /^(cffaedfe|cafebabe)/, Windows: /^4d5a/ };

/** A custom runtime starts the file `bootstrap`, from the function's code or else from a layer. */
export function bootstrapFault({ id, runtime, resource }: LambdaFunction, archive: Archive): Fault | undefined {
  const file = archive.file('bootstrap');
  if (!file) {
    if (valuesAt(resource.body, 'Properties.Layers').length > 0) return undefined;
    const message = `${id} has the runtime ${runtime}, which starts a file named bootstrap, and its code has none`;
    return ['Code', message, "build the program as 'bootstrap' at the top of the folder, or choose another runtime"];
  }
  const fault = (why: string, hint: string): Fault => ['Code', `the bootstrap of ${id} cannot run: ${why}`, hint];
  if (file.executable === false && !file.isLink) return fault('it is not executable', "run 'chmod +x' on it");
  const start = Buffer.from(startOf(file));
  if (/^#!.*\r\n/.test(start.toString())) return fault('its lines end in CRLF', 'save it with LF line endings');
  const [wanted = 'x86_64', ...others] = textsAt(resource.body, 'Properties.Architectures');
  const system = Object.entries(OTHER_SYSTEMS).find(([, magic]) => magic.test(start.toString('hex')))?.[0];
  if (system) return fault(`it is built for ${system}`, 'build it for Linux');
  const built = start.toString('latin1').startsWith('\x7fELF') && own(ARCHITECTURES, String(start[18]));
  if (!built || built === wanted || others.length > 0 || !Object.values(ARCHITECTURES).includes(wanted))
    return undefined;
  return fault(`it is built for ${built}, and the function runs on ${wanted}`, `set Architectures to [${built}]`);
}
