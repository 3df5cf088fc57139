import type { Compilation } from '../../compiler/compilation.js';
import { compileIn } from '../../compiler/compile.js';
import type { Data } from '../../config/settings.js';
import type { StackDetails } from '../../providers/contract/driver.js';
import type { Outline, Values } from '../../providers/contract/provider.js';
import { nestedIn } from '../../providers/shared/stack-paths.js';
import { SparkleError, UsageError } from '../../support/errors.js';
import { asMap, isMap, type Json } from '../../support/values.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';
import { isCompileState } from '../parameters/applied-stacks.js';

/** Compiles a target's template for its location, with the compile-time values that the stack recorded. */
export async function compileFor(
  session: Session,
  target: Target,
  current?: StackDetails,
  deployed?: Outline,
): Promise<Compilation> {
  const { name, location, entry, flags, options } = target;
  if (options.file === undefined) {
    throw new UsageError({ message: `no template was given for the stack '${name}'`, hint: 'name one with --file' });
  }
  return compileIn(session.project, options.file, {
    provider: location.provider ?? flags.provider ?? current?.provider ?? options.provider,
    applyNesting: options.applyNesting,
    stackName: name,
    sharedCompileParameters: session.settings.compileParameters,
    compileParameters: { ...entry.compileParameters, ...flags.compileParameters },
    compileParameterPairs: flags.compileParameterPairs,
    recordedState: current && recordedState(current, deployed),
    ask: session.observer.askCompileParameter,
    onWaiting: (problem) => session.observer.onWarning?.(problem),
  });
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
  let state = recorded;
  try {
    if (typeof recorded === 'string') state = JSON.parse(recorded);
  } catch {
    state = undefined;
  }
  if (isMap(state)) return state;
  throw new SparkleError({
    message: `the CompileState output of the stack '${stack}' is not a JSON object`,
    hint: 'that name is kept for compile-time values: rename the output, and deploy that once by other means',
  });
}
