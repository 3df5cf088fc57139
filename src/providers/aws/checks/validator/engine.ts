import { createRequire } from 'node:module';
import type { Diagnostic, Engine, EngineConfig, ValidateConfig } from '@aws/cloudformation-validate';
import { messageOf } from '../../../../support/errors.js';

type Library = typeof import('@aws/cloudformation-validate');

/** All that one run of AWS's validator depends on, as plain data. */
export interface ValidatorInput {
  /** The schemas and rules that are added to its own. */
  readonly engine: EngineConfig;
  /** The template, as JSON. */
  readonly template: string;
  readonly options: ValidateConfig;
}

/** What a run gave, as plain data. `start` is a failure to load the schemas or rules; `run` is a crash. */
export type ValidatorOutput =
  { readonly diagnostics: readonly Diagnostic[] } | { readonly failure: 'start' | 'run'; readonly reason: string };

const PACKAGE = '@aws/cloudformation-validate';

/** An engine takes seconds to make and milliseconds to use, so the last one with Guard rules and without is kept. */
const engines = new Map<boolean, { readonly key: string; readonly engine: Engine }>();

/** Runs AWS's validator. The output depends on the input and the validator's version, and on the date for runtimes. */
export function runValidator({ engine: config, template, options }: ValidatorInput): ValidatorOutput {
  const require = createRequire(import.meta.url);
  let failure: 'start' | 'run' = 'start';
  try {
    const library: Library = require(PACKAGE);
    const engine = engineFor(library, config);
    failure = 'run';
    const content = new library.TemplateContent(template);
    return { diagnostics: engine.validateTemplate(content, { ...options, severityLevel: 'WARN' }).diagnostics };
  } catch (error) {
    if (failure === 'run') {
      // A trap ends the WebAssembly instance and every engine in it, so the next run loads the package afresh.
      engines.clear();
      const { id, children = [] } = require.cache[require.resolve(PACKAGE)] ?? {};
      for (const file of [id, ...children.map((child) => child.id)]) delete require.cache[String(file)];
    }
    return { failure, reason: messageOf(error) };
  }
}

/** Undefined if the validator is not installed, which running it then reports. */
export function validatorVersion(): string | undefined {
  try {
    return createRequire(import.meta.url)(`${PACKAGE}/package.json`).version;
  } catch {
    return undefined;
  }
}

function engineFor(library: Library, config: EngineConfig): Engine {
  const [slot, key] = [config.guardRules !== undefined, JSON.stringify(config)];
  const known = engines.get(slot);
  if (known?.key === key) return known.engine;
  engines.delete(slot);
  known?.engine.free();
  const engine = new library.CelEngine(config);
  engines.set(slot, { key, engine });
  return engine;
}
