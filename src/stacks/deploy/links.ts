// Finds the stack of a set that each import comes from.

import { isDeepStrictEqual } from 'node:util';
import type { Import } from '../../providers/contract/language.js';
import { addTo } from '../../support/groups.js';
import { own } from '../../support/values.js';
import { isKnown } from '../../values/marks.js';
import type { Survey } from './survey.js';

type Side = 'before' | 'after';

/** An import, and the output that it reads. */
export interface Link {
  readonly importer: Survey;
  readonly exporter: Survey;
  readonly import: Import;
  /** The output's path in its stack: `Child/Name`. */
  readonly output: string;
}

/** The paths of a stack's exported outputs, by the names of the exports. */
function exportsOf({ current, versions: { stacks } }: Survey, side: Side): Map<string, string> {
  const live = current?.exportNames;
  if (side === 'before' && live) return new Map(Object.entries(live).map(([path, name]) => [name, path]));
  const entries = [...stacks[side].outputs].flatMap(([path, { export: name }]) => {
    // Only the cloud knows a name that is made from a nested stack's own.
    const kept = name === stacks.before.outputs.get(path)?.export ? own(live ?? {}, path) : undefined;
    return name === undefined ? [] : [[kept ?? name, path] as const];
  });
  return new Map(entries);
}

export function importsOf({ versions }: Survey, side: Side): Import[] {
  return versions.stacks[side].imports();
}

/** Every import of one version of these stacks that another of them provides. */
export function linksAmong(surveys: readonly Survey[], side: Side): Link[] {
  const exporters = new Map<string, [Survey, string][]>();
  for (const survey of surveys) {
    for (const [name, output] of exportsOf(survey, side)) addTo(exporters, name, [survey, output]);
  }
  const sourcesOf = (importer: Survey, wanted: Import): [Survey, string][] => {
    const isNear = ([exporter]: [Survey, string]): boolean => canShareExports(exporter, importer);
    if ('export' in wanted) return (exporters.get(wanted.export) ?? []).filter(isNear);
    // An output may be read from another region or account, so a stack of that name elsewhere counts if none is near.
    const named = surveys
      .filter((each) => each.target.name === wanted.stack && each !== importer)
      .map((each): [Survey, string] => [each, wanted.output]);
    return named.some(isNear) ? named.filter(isNear) : named;
  };
  return surveys.flatMap((importer) =>
    importsOf(importer, side).flatMap((wanted) =>
      sourcesOf(importer, wanted)
        .filter(([exporter]) => exporter !== importer)
        .map(([exporter, output]) => ({ importer, exporter, import: wanted, output })),
    ),
  );
}

/** Whether two stacks see each other's exports. Two locations may be one account and region. */
function canShareExports(one: Survey, other: Survey): boolean {
  if (one.target.location.name === other.target.location.name) return true;
  const { identity } = one.versions;
  return identity.account !== undefined && isDeepStrictEqual(identity, other.versions.identity);
}

/** Whether what a link reads is deployed already. */
export function existsAlready({ exporter, import: wanted }: Link): boolean {
  if ('export' in wanted) return exportsOf(exporter, 'before').has(wanted.export);
  return own(exporter.current?.outputs ?? {}, wanted.output) !== undefined;
}

export function nameOf(wanted: Import): string {
  return 'export' in wanted ? wanted.export : wanted.output;
}

/** An export that one stack begins to have while another has it, or begins to as well. */
export interface SharedExport {
  readonly name: string;
  readonly taker: Survey;
  readonly holder: Survey;
  /** The holder gives it up in the same run. Otherwise the taker is certain to fail. */
  readonly isGivenUp: boolean;
}

export function sharedExports(surveys: readonly Survey[]): SharedExport[] {
  const holders = new Map<string, { holder: Survey; isGivenUp: boolean }[]>();
  const gains = surveys.flatMap((survey) => {
    const [old, next] = [exportsOf(survey, 'before'), exportsOf(survey, 'after')];
    const isCertain = ([name, path]: [string, string]): boolean =>
      isKnown(name) && !survey.versions.stacks.after.outputs.get(path)?.isUncertain;
    const certain = [...next].filter(isCertain).map(([name]) => name);
    for (const name of [...certain, ...[...old.keys()].filter((each) => !next.has(each))]) {
      addTo(holders, name, { holder: survey, isGivenUp: !next.has(name) });
    }
    return certain.filter((name) => !old.has(name)).map((name) => ({ name, taker: survey }));
  });
  return gains.flatMap(({ name, taker }) =>
    (holders.get(name) ?? [])
      .filter(({ holder }) => holder !== taker && canShareExports(holder, taker))
      .map((holding) => ({ name, taker, ...holding })),
  );
}
