import { LIFTED_SEPARATOR } from '../../compiler/compilation.js';
import { COMPILE_STATE } from '../../compiler/state/state.js';
import type { Outline, ParameterInfo } from '../../providers/contract/templates.js';

/** A parameter that can be given a value at deployment. */
export interface Slot {
  /** As users write it: `Size`, or `Child__Size`. */
  readonly name: string;
  /** Also accepted: the name by which code knows the child, if that keeps an old name. */
  readonly alias?: string;
  /** The root's parameter that holds it. */
  readonly rootName: string;
  readonly info: ParameterInfo;
}

/** Normalises a name's case and separators, so that `Child__Size` equals the root parameter that carries it. */
export function keyOf(name: string): string {
  return name
    .replaceAll('__', LIFTED_SEPARATOR)
    .replace(/[^\p{L}\p{N}]/gu, '')
    .toLowerCase();
}

/** Finds slots by name: the exact one first, then whatever the case. */
export function slotFinder(slots: readonly Slot[]): (name: string) => Slot | undefined {
  const exact = new Map(slots.map((slot) => [slot.name, slot]));
  const loose = new Map(slots.toReversed().map((slot) => [keyOf(slot.name), slot]));
  const aliases = new Map(slots.flatMap((slot) => (slot.alias ? [[keyOf(slot.alias), slot] as const] : [])));
  return (name) => exact.get(name) ?? loose.get(keyOf(name)) ?? aliases.get(keyOf(name));
}

/** The root's parameters. One that carries a child's value is named `Child__Name`. */
export function slotsOf(outline: Outline): Slot[] {
  return Object.entries(outline.parameters).map(([rootName, info]) => ({
    name: shownName(rootName, outline),
    rootName,
    info,
  }));
}

/** A root parameter's name as users write it. */
export function shownName(rootName: string, outline: Outline): string {
  if (!rootName.includes(LIFTED_SEPARATOR)) return rootName;
  const prefixOf = (id: string): string => id.replace(/[^A-Za-z0-9]/g, '') + LIFTED_SEPARATOR;
  const below = ({ resources }: Outline, rest: string): string[] => {
    const [next] = resources
      .filter(({ id }) => rest.startsWith(prefixOf(id)))
      .filter(({ child, type }) => child || /Stack$/.test(type))
      .sort((a, b) => b.id.length - a.id.length);
    if (!next) return [rest];
    const inner = rest.slice(prefixOf(next.id).length);
    // A cloud has no template for a child that it rolled back, so only the name tells what was nested there.
    return [next.id, ...(next.child ? below(next.child, inner) : inner.split(LIFTED_SEPARATOR))];
  };
  return below(outline, rootName).join('__');
}

export function isCompileState(output: string): boolean {
  return keyOf(output) === keyOf(COMPILE_STATE);
}
