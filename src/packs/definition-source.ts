import { sep } from 'node:path';
import type { Definition } from '../dsl/definitions/definitions.js';
import { stemOf } from '../files/listing.js';
import { installedPackage, type Pack } from './pack.js';
import type { Ranked } from './rainbow.js';

/** The pack that a file belongs to. An installed package that is not a listed pack ranks below all packs. */
export function packOfFile(packs: readonly Pack[], file: string | undefined): { pack: string; rank: number } {
  const inside = packs.findLastIndex((pack) => file?.startsWith(pack.folder + sep));
  const installed = file && installedPackage(file)?.name;
  if (inside < 0 && installed) return { pack: installed, rank: -1 };
  const rank = inside < 0 ? packs.length - 1 : inside;
  return { pack: packs[rank]?.name ?? '', rank };
}

/** Gives a name, a pack and a rank to a definition that was passed as a value and not looked up by name. */
export function placeDefinition<D extends Definition>(packs: readonly Pack[], definition: D): Ranked<D> {
  const file = definition.place()?.file;
  const name = definition.name ?? (file === undefined ? definition.kind : stemOf(file));
  return { definition, name, file, ...packOfFile(packs, file) };
}
