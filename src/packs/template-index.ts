import { join } from 'node:path';
import { isDocument, isSource, listFiles, stemOf } from '../files/listing.js';
import { SparkleError } from '../support/errors.js';
import { escapeRegExp } from '../support/escapes.js';
import { fold } from '../support/names.js';
import { BLOCK_FOLDERS } from './blocks.js';
import type { Pack } from './pack.js';

/** The folders of a pack that hold lint rules and third-party resource schemas. */
export const RULES_FOLDER = 'rules';
export const SCHEMAS_FOLDER = 'schemas';

/** A file that may hold a template. */
export interface TemplateFile {
  /** Such as `edge/cdn`. */
  readonly name: string;
  readonly file: string;
  readonly pack: string;
  readonly rank: number;
}

/** The template files of all packs, by name. It loads none of them. */
export class TemplateIndex {
  private readonly listings: readonly (readonly string[])[];
  private readonly found = new Map<string, TemplateFile[]>();

  constructor(private readonly packs: readonly Pack[]) {
    this.listings = packs.map((pack) => listFiles(pack.folder, [...BLOCK_FOLDERS, RULES_FOLDER, SCHEMAS_FOLDER]));
  }

  /** The files that a name means, of any extension, lowest pack first. */
  filesNamed(name: string): TemplateFile[] {
    const key = templateKey(name);
    const files = this.found.get(key) ?? this.search(name, key);
    this.found.set(key, files);
    return files;
  }

  /** Every file with a template's extension. */
  all(): TemplateFile[] {
    return this.where((path) => isSource(path) || isDocument(path));
  }

  private search(name: string, key: string): TemplateFile[] {
    // One pattern over the raw listing, so that unrelated templates cost next to nothing.
    const letters = [...(key.split('/').at(-1) ?? '')].map(escapeRegExp);
    const ending = new RegExp(`${letters.join('[-_\\s]*')}[-_\\s]*(\\.[^/]*)?$`, 'i');
    const likely = this.where((path) => ending.test(path));
    const whole = likely.filter((item) => templateKey(item.name) === key);
    if (whole.length > 0) return whole;
    const partial = likely.filter((item) => templateKey(item.name).endsWith(`/${key}`));
    const names = new Map(partial.map((item) => [templateKey(item.name), item.name]));
    if (names.size < 2) return partial;
    throw new SparkleError({
      message: `the template name '${name}' is ambiguous`,
      hint: `write one of: ${[...names.values()].join(', ')}`,
    });
  }

  private where(test: (path: string) => boolean): TemplateFile[] {
    return this.packs.flatMap((pack, rank) =>
      (this.listings[rank] ?? [])
        .filter(test)
        .map((path) => ({ name: templateName(path), file: join(pack.folder, path), pack: pack.name, rank })),
    );
  }
}

/** The name of the template at a path within a pack. */
export function templateName(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1) + stemOf(path);
}

export function templateKey(name: string): string {
  return name.split(/\/|__/).map(fold).join('/');
}
