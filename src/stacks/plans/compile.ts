import type { Compilation } from '../../compiler/compilation.js';
import { compileIn, type PipelineOptions } from '../../compiler/compile.js';
import type { Data } from '../../config/settings.js';
import type { StackDetails } from '../../providers/contract/driver.js';
import type { Outline, Values } from '../../providers/contract/templates.js';
import { nestedIn } from '../../providers/neutral/stack-paths.js';
import { SparkleError, UsageError } from '../../support/errors.js';
import { parseJsonOrUndefined } from '../../support/json.js';
import { asMap, isMap, type Json } from '../../support/values.js';
import { warmUpChecks } from '../../tools/validate/warm-up.js';
import { destinationOf } from '../assets/store.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';
import { isCompileState } from '../parameters/slots.js';

/** Compiles a target's template for its location, with the compile-time values that the stack recorded. */
export async function compileFor(
  session: Session,
  target: Target,
  current?: StackDetails,
  deployed?: Outline,
  lenient?: boolean,
): Promise<Compilation> {
  const { name, options } = target;
  if (options.file === undefined) {
    throw new UsageError({ message: `no template was given for the stack '${name}'`, hint: 'name one with --file' });
  }
  return compileIn(session.project, options.file, {
    ...compileOptionsFor(session, target, { provider: current?.provider, lenient }),
    stackName: name,
    onProvider: lenient || options.validate === false ? undefined : warmUpChecks(session.project),
    recordedState: current && recordedState(current, deployed),
  });
}

/** How a template is compiled for a location. `provider` is that of the deployed stack, if there is one. */
export function compileOptionsFor(
  session: Session,
  target: Target,
  { provider, lenient }: { provider?: string; lenient?: boolean } = {},
): PipelineOptions {
  const { location, entry, flags, options } = target;
  return {
    provider: location.provider ?? flags.provider ?? provider ?? options.provider,
    applyNesting: options.applyNesting,
    configured: session.settings,
    stackEntry: entry,
    compileParameters: flags.compileParameters,
    compileParametersFile: flags.compileParametersFile,
    compileParameterPairs: flags.compileParameterPairs,
    ask: askingOnce(session, target),
    onWaiting: (problem) => session.observer.onWarning?.(problem),
    assets: 'deploy',
    signal: session.observer.signal,
    destination: (support) => destinationOf(session, target, support, lenient),
  };
}

const answers = new WeakMap<Target, Map<string, Promise<string | undefined>>>();

/** A driver may have a template compiled before the command does, to find the stack. */
function askingOnce({ observer: { askCompileParameter: ask } }: Session, target: Target): PipelineOptions['ask'] {
  const given = answers.get(target) ?? new Map<string, Promise<string | undefined>>();
  answers.set(target, given);
  return (
    ask &&
    ((question) =>
      given.get(question.name) ??
      (given.set(question.name, ask(question)).get(question.name) as Promise<string | undefined>))
  );
}

/** Reads the recorded compile-time values from the outputs, or from the template where a failure left no outputs. */
function recordedState({ name, outputs, nestedOutputs }: StackDetails, deployed?: Outline): Record<string, Data> {
  const recordIn = (values: Values): Json | undefined =>
    Object.entries(values).find(([output]) => isCompileState(output))?.[1];
  const written = [...nestedIn(deployed)].map(([path, outline]) => {
    const { value, Value = value } = asMap(recordIn(outline.outputs));
    return [path, Value] as const;
  });
  const reported = Object.entries({ ...nestedOutputs, '': outputs }).map(
    ([path, values]) => [path, recordIn(values)] as const,
  );
  const records = new Map([...written, ...reported].filter(([, record]) => record !== undefined));
  return Object.fromEntries(
    [...records].map(([path, record]) => [path, stateIn(record, path ? `${name}/${path}` : name)]),
  );
}

/** Going on with defaults could remove resources, so a record that cannot be read stops the update. */
function stateIn(recorded: unknown, stack: string): Data {
  const state = typeof recorded === 'string' ? parseJsonOrUndefined(recorded) : recorded;
  if (isMap(state)) return state;
  throw new SparkleError({
    message: `the CompileState output of the stack '${stack}' is not a JSON object`,
    hint: 'that name is kept for compile-time values: rename the output, and deploy that once by other means',
  });
}
