import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import type { DriverOptions } from '../../contract/driver.js';
import { refuseLocation, type Vocabulary } from '../../shared/location-settings.js';

export const VOCABULARY: Vocabulary<'binary' | 'stateDirectory'> = {
  cloud: 'Terraform',
  names: { binary: [], stateDirectory: ['stateDir'] },
  foreign: /^$/,
};

const INSTALL = `install Terraform (https://developer.hashicorp.com/terraform/install) or OpenTofu (https://opentofu.org/docs/intro/install)
if it is not on the PATH, give its path as the location's 'binary'`;

/** A name is looked for on the PATH. A path starts at the project's folder. */
export function findBinary(options: DriverOptions, project: string, named: string | undefined): string {
  const names = named ? [named] : ['terraform', 'tofu'];
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const found = names
    .flatMap((name) => (/[/\\]/.test(name) ? resolve(project, name) : folders.map((each) => resolve(join(each, name)))))
    .flatMap((file) => [file, `${file}.exe`])
    .find((file) => existsSync(file));
  return found ?? refuseLocation(options, `cannot find ${names.join(' or ')}`, INSTALL);
}
