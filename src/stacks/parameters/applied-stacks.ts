import { isDeepStrictEqual } from 'node:util';
import type { Location } from '../../config/locations.js';
import type { StackDetails } from '../../providers/contract/driver.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import { SparkleError } from '../../support/errors.js';
import type { Json } from '../../support/values.js';
import { MASK } from '../../values/secrets.js';
import { entryOf, targetOf } from '../operations/find-target.js';
import { shownOutputs } from '../operations/outputs.js';
import type { Session } from '../operations/session.js';
import { commandFor, lookUp, type Target } from '../operations/target.js';
import { isStuck, recoveryHint } from '../recovery/stuck.js';
import { isCompileState } from './slots.js';

/** A stack whose outputs are applied. */
export interface Source {
  /** As it was written. */
  readonly spec: string;
  readonly name: string;
  readonly location: Location;
}

export interface Output {
  /** `''`, or `Child/Grandchild`. */
  readonly stack: string;
  readonly name: string;
  /** Absent if the output is yet to be made. */
  readonly value?: Json;
  /** A planned change may give it another value. */
  readonly pending?: boolean;
  /** It is made from a secret of its stack. */
  readonly isSecret?: boolean;
  /** The real value of one that its location masks. Only a secret parameter may take it. */
  readonly unmaskedValue?: Json;
}

export interface Applied extends Source {
  readonly outputs: readonly Output[];
}

/** The outputs that stacks will have once their plans are carried out, by `idOf`. */
export type Outlook = ReadonlyMap<string, readonly Output[]>;

export function idOf({ name, location }: Pick<Source, 'name' | 'location'>): string {
  return `${location.name}__${name}`;
}

/** The stacks whose outputs a target takes. A stack named at the top of the configuration does not take its own. */
export async function sourcesOf(session: Session, target: Target): Promise<Source[]> {
  const isShared = !target.flags.applyStack && !target.entry.applyStack;
  const specs = [...new Set(target.options.applyStack?.flatMap((spec) => spec.split(',').map((part) => part.trim())))];
  const sources = await Promise.all(specs.map((spec) => sourceOf(session, target, spec)));
  return sources.filter((source) => !isShared || idOf(source) !== idOf(target));
}

/** Resolves a name: as a key of `stacks`, then as `LOCATION__STACK`, then as a stack in the target's location. */
export async function sourceOf(session: Session, target: Target, spec: string): Promise<Source> {
  const [, prefix, rest = spec] = /^(.+?)__(.+)$/.exec(spec) ?? [];
  const entry = entryOf(session, rest);
  if (entry && (prefix === undefined || prefix === (entry.location ?? session.settings.location))) {
    // --location applies to the source stacks too, unless a source on the command line names its own.
    const moved = prefix !== undefined && target.flags.applyStack ? prefix : target.flags.location;
    const { name, location } = await targetOf(session, rest, { location: moved });
    return { spec, name, location };
  }
  return { spec, name: rest, location: prefix === undefined ? target.location : session.locations.named(prefix) };
}

export async function readApplied(session: Session, target: Target, outlook?: Outlook): Promise<Applied[]> {
  const read = async (source: Source): Promise<Applied> => ({
    ...source,
    outputs:
      outlook?.get(idOf(source)) ??
      (await markedOutputs(session, source, usable(session, source, await lookUp(source)))),
  });
  return Promise.all((await sourcesOf(session, target)).map(read));
}

/** The outputs of a stack and of all that it nests, with their real values, and a mark on those that are secret. */
export async function markedOutputs(
  session: Session,
  source: Pick<Source, 'name' | 'location'>,
  details: StackDetails,
): Promise<Output[]> {
  const shown = outputsOf(await shownOutputs(session, source, details));
  // A value that the location has masked already gives nothing away.
  const isSecret = (value: Json | undefined, at: number): boolean =>
    !isDeepStrictEqual(value, shown[at]?.value) && !JSON.stringify(value).includes(MASK);
  const isMasked = JSON.stringify(outputsOf(details)).includes(MASK);
  const real = isMasked ? await (await source.location.driver()).secretOutputs?.(source.name) : undefined;
  const realValues = new Map(outputsOf(real ?? details).map(({ stack, name, value }) => [pathOf(stack, name), value]));
  return outputsOf(details).map((output, at) => ({
    ...output,
    ...(isSecret(output.value, at) && { isSecret: true }),
    ...(real && { unmaskedValue: realValues.get(pathOf(output.stack, output.name)) }),
  }));
}

export function outputsOf({ outputs, nestedOutputs }: Pick<StackDetails, 'outputs' | 'nestedOutputs'>): Output[] {
  return [['', outputs] as const, ...Object.entries(nestedOutputs)].flatMap(([stack, values]) =>
    Object.entries(values).flatMap(([name, value]) => (isCompileState(name) ? [] : [{ stack, name, value }])),
  );
}

/** A stack that is changing, or has failed, may lack outputs, and a default would then stand in for one unnoticed. */
function usable(session: Session, source: Source, details: StackDetails | undefined): StackDetails {
  const refuse = (why: string, hint: string): never => {
    throw new SparkleError({ message: `cannot apply the stack '${source.name}': ${why}`, hint });
  };
  if (!details)
    return refuse(
      `there is none in the location '${source.location.name}'`,
      'create it first, or name its location: LOCATION__STACK',
    );
  if (details.state === 'busy') refuse(`it is ${details.status}`, recoveryHint(source, details));
  if (details.state === 'ready') return details;
  const hint = isStuck(details) ? recoveryHint(source, details) : `see why: ${commandFor('events', source)}`;
  if (details.state === 'broken' || outputsOf(details).length === 0) refuse(`it is ${details.status}`, hint);
  const message = `the stack '${source.name}' is ${details.status}, so its outputs may be old or missing`;
  session.observer.onWarning?.({ message, hint });
  return details;
}
