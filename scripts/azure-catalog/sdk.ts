// What the catalog needs of one SDK package, whichever of Microsoft's two generators made it.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { unpack } from '../npm-packages.js';
import { DeclaredTypes } from './declared-types.js';
import { readMappers } from './mappers.js';
import { readSerializers } from './serializers.js';

/** A PUT request. */
export interface Operation {
  readonly path: string;
  readonly apiVersion: string | undefined;
  /** The models of the request and of the reply. */
  readonly body: string | undefined;
  readonly reply: string | undefined;
  /** What is known of the last parameter in the path, which is the resource's name. */
  readonly name: {
    readonly constant?: string;
    readonly typeName?: string;
    readonly pattern?: string;
    readonly minLength?: number;
    readonly maxLength?: number;
  };
}

/** How an SDK talks to Azure. */
export interface Protocol {
  readonly operations: readonly Operation[];
  /** For each member of a model, its path in the JSON that is sent. */
  wirePaths(model: string): ReadonlyMap<string, readonly string[]>;
}

export interface Sdk extends Protocol {
  readonly spec: string;
  readonly types: DeclaredTypes;
}

const WANTED = /^package\/(dist\/esm|dist-esm\/src|esm)\/(models|operations|api)\/.*(?<!Mappers)\.(js|d\.ts)$/;

export function readSdk(spec: string): Sdk {
  const folder = unpack(spec, WANTED);
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file));
  const matching = (pattern: RegExp): string[] => files.filter((file) => pattern.test(file)).sort();
  const [mappers] = matching(/\/models\/mappers\.js$/);
  const protocol = mappers
    ? readMappers(mappers, matching(/\/operations\/\w+\.js$/))
    : readSerializers(matching(/\/models\.js$/), matching(/\/api\/.*operations\.js$/));
  return { spec, ...protocol, types: new DeclaredTypes(matching(/\/models\/(.*\/)?(index|models)\.d\.ts$/)) };
}
