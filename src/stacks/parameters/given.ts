import { basename } from 'node:path';
import { fromEnvironment, variableOf } from '../../config/environment-value.js';
import { layered } from '../../config/layering.js';
import type { StackSettings } from '../../config/settings.js';
import { isCloudReference } from '../../providers/neutral/constraints.js';
import { type Place, type Problem, SparkleError } from '../../support/errors.js';
import { addTo } from '../../support/groups.js';
import { nearest, suggest } from '../../support/names.js';
import { parsePairs } from '../../support/pairs.js';
import { isMap } from '../../support/values.js';
import { MASK } from '../../values/secrets.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';
import { readParametersFile } from './file.js';
import type { Written } from './lines.js';
import { isLookup, type LookupCall, readLookup } from './lookups/read.js';
import { spelledFor } from './numerals.js';
import { type Slot, slotFinder } from './slots.js';

/** A value, and where it came from. */
export interface Offer {
  /** A `LookupCall` until the lookup is made. Absent if it is `pending` and has no present value either. */
  readonly value: unknown;
  readonly source: string;
  readonly place?: Place;
  /** The lookup that gave it. */
  readonly lookup?: LookupCall;
  /** It comes from a stack that is yet to be deployed, and may turn out otherwise. */
  readonly pending?: boolean;
  /** It is made from another stack's secret. */
  readonly isSecret?: boolean;
}

type Tags = Readonly<Record<string, string>>;

export interface Given {
  readonly offers: Map<Slot, Offer>;
  /** The stack's tags. An empty one is to be removed. */
  readonly tags: Tags;
}

interface Layer {
  readonly source: string;
  readonly values: readonly Written[];
  /** The layer serves many templates, so an undeclared name is not an error. */
  readonly shared: boolean;
  readonly isFile?: boolean;
  readonly tags?: Tags;
}

/** Merges the values and tags of the configuration, the parameter files and the flags. Later ones win. */
export async function readGiven(
  session: Session,
  target: Target,
  slots: readonly Slot[],
  unknown: (name: string) => string | undefined | false = () => undefined,
  isLookAhead: boolean = false,
): Promise<Given> {
  const find = slotFinder(slots);
  const stacked = new Map<Slot, (Written & { layer: Layer })[]>();
  const problems: Problem[] = [];
  const layers = await layersOf(session, target, (name) => find(name) !== undefined);
  for (const layer of layers) {
    for (const written of layer.values) {
      const { name, value, place } = written;
      const slot = find(name);
      if (slot && value === null) {
        const message = `'${name}' is written with no value, which is ignored`;
        session.observer.onWarning?.({ message, place, hint: "for empty text, write ''" });
      } else if (slot && value !== undefined) {
        addTo(stacked, slot, { ...written, value: spelledFor(slot.info, value), layer });
      }
      const hint = slot || layer.shared ? false : unknown(name);
      if (hint === false) continue;
      const names = slots.map((each) => each.name);
      const inChild = names.find((each) => each.includes('__') && nearest(name, each.split('__').slice(-1)));
      const guess = nearest(name, names) ?? inChild;
      const advice =
        hint ?? (guess ? `did you mean '${guess}'?` : (suggest(name, names) ?? 'the template declares none'));
      problems.push({ message: `no parameter named '${name}'`, place, hint: advice });
    }
  }

  const offers = new Map<Slot, Offer>();
  for (const [slot, candidates] of stacked) {
    const last = candidates.at(-1) as Written & { layer: Layer };
    const { layer, place } = last;
    const variable = variableOf(last.value);
    // A look ahead does without a variable that is not set. The deployment itself reports it.
    if (isLookAhead && variable !== undefined && !Object.hasOwn(process.env, variable)) {
      offers.set(slot, { value: undefined, source: layer.source, pending: true });
      continue;
    }
    const warn = (problem: Problem): void => session.observer.onWarning?.(problem);
    const reading = { slot, lookups: session.settings.lookups, place, warn };
    try {
      const call = readLookup(last.value, reading);
      if (call) {
        offers.set(slot, { value: call, source: layer.source, place });
        continue;
      }
      const value = lastValue(
        slot,
        candidates.filter((each) => !isLookup(each.value, reading)),
      );
      if (slot.info.secret && !isCloudReference(value, slot.info.rules)) session.secrets.add(value);
      // What `describe` and `export` show for a secret must never become its value.
      if (!slot.info.secret || value !== MASK) offers.set(slot, { value, source: layer.source, place });
      else
        session.observer.onWarning?.({
          message: `'${slot.name}' is given as the mask ${MASK}, which is ignored`,
          place,
        });
    } catch (error) {
      if (!(error instanceof SparkleError)) throw error;
      problems.push(...error.problems);
    }
  }
  if (problems.length > 0) throw new SparkleError(problems);
  return { offers, tags: Object.fromEntries(layers.flatMap(({ tags = {} }) => Object.entries(tags))) };
}

/** The last value wins, except that objects from several files are merged. */
function lastValue(slot: Slot, candidates: readonly (Written & { layer: Layer })[]): unknown {
  const last = candidates.at(-1) as Written & { layer: Layer };
  const value = unwrapped(last, slot);
  const earlier = candidates.slice(0, -1).filter(({ layer, value }) => layer.isFile && isMap(value));
  if (!last.layer.isFile || !isMap(value) || isCloudReference(value, slot.info.rules)) return value;
  return layered(...earlier.map((each) => unwrapped(each, slot)).filter((each) => isMap(each)), value);
}

/** `{ value: … }` is ARM's form, and the way to write an object that looks like `{ env: … }`. */
function unwrapped({ value, place }: Written, { name, info }: Slot): unknown {
  if (!isMap(value)) return value;
  const keys = Object.keys(value);
  const what = `the parameter '${name}'`;
  if (keys.length === 1 && keys[0] === 'value') return value.value;
  if (isCloudReference(value, info.rules)) return value;
  if (keys.length === 1 && isMap(value.reference) && value.reference.keyVault) {
    const hint = 'put the value in the environment, and write { env: NAME }';
    throw new SparkleError({
      message: `${what} refers to a Key Vault, which only an Azure template can read`,
      place,
      hint,
    });
  }
  // Otherwise a mistyped `{ env: NAME }` would be sent as the value, in JSON.
  if (info.kind !== 'object' && variableOf(value) === undefined && keys.some((key) => /^env$/i.test(key))) {
    const hint = 'write { env: NAME } and nothing more; to send this map as JSON, write { value: MAP }';
    throw new SparkleError({
      message: `${what} is given a map that does not name one environment variable`,
      place,
      hint,
    });
  }
  return fromEnvironment(value, what, place);
}

async function layersOf(
  session: Session,
  { entry, flags, options }: Target,
  isDeclared: (name: string) => boolean,
): Promise<Layer[]> {
  const { file } = session.configuration;
  const inline = ({ parameters = {} }: Pick<StackSettings, 'parameters'>, place?: Place): Written[] =>
    Object.entries(parameters).map(([name, value]) => ({ name, value, place }));
  const files = ({ parametersFile = [] }: Pick<StackSettings, 'parametersFile'>, shared: boolean): Promise<Layer[]> =>
    Promise.all(
      parametersFile.map(async (path) => {
        const { values, tags, warnings } = await readParametersFile(path, isDeclared);
        for (const warning of warnings) session.observer.onWarning?.(warning);
        return { source: basename(path), values, tags, shared, isFile: true };
      }),
    );
  const place = file === undefined ? undefined : { file };
  // An update that keeps the deployed template may meet values that are meant for a newer one.
  const keepsTemplate = options.file === undefined;
  const pairs = parsePairs('--parameters', flags.parameterPairs ?? [], isDeclared);
  return [
    { source: 'configuration', values: inline(session.settings, place), shared: true, tags: session.settings.tags },
    ...(await files(session.settings, true)),
    { source: 'configuration', values: inline(entry, place), shared: keepsTemplate, tags: entry.tags },
    ...(await files(entry, keepsTemplate)),
    ...(await files(flags, false)),
    {
      source: '--parameters',
      values: [...inline(flags), ...pairs.map(([name, value]) => ({ name, value }))],
      shared: false,
      tags: flags.tags,
    },
  ];
}
