import { isDeepStrictEqual } from 'node:util';
import type { Compilation } from '../compiler/compilation.js';
import { placeOfError } from '../dsl/call-site.js';
import { ModuleGraph } from '../packs/modules/graph.js';
import { messageOf, type Problem, SparkleError } from '../support/errors.js';
import { fold } from '../support/names.js';
import { isMap } from '../support/values.js';
import { type Callback, type CallbackContext, callbackNames, type Hook } from './callback-types.js';
import { checkSettings } from './check.js';
import { overlaid } from './environments.js';
import type { Configuration } from './load.js';
import { moduleFile } from './module-path.js';
import type { Settings } from './settings.js';

export type Subject = Pick<CallbackContext, 'command' | 'stack' | 'location'>;

/** Runs the configuration's callbacks: those for all commands, then those for the one at hand. */
export class Callbacks {
  private loading: Promise<[string, Callback][]> | undefined;

  constructor(private readonly configuration: Configuration) {}

  async afterConfig(command: string): Promise<Settings> {
    const { folder, file } = this.configuration;
    const check = (content: unknown): Settings => checkSettings(content, folder, () => (file ? { file } : undefined));
    let { settings } = this.configuration;
    for (const callback of await this.find('afterConfig', command)) {
      const more = await call('afterConfig', callback, { command, settings });
      settings = overlaid(check(settings), isMap(more) ? check(more) : {});
    }
    return settings;
  }

  /** An edit here would be in no trace and in none of the deployable files, so it is refused. */
  async template(subject: Subject, { root, provider, emitted }: Compilation, checked?: Promise<void>): Promise<void> {
    for (const callback of await this.find('template', subject.command)) {
      // A callback sees only a template that has passed its checks.
      await checked;
      const text = JSON.stringify(emitted.document);
      const template = { name: root.template, provider: provider.name, document: JSON.parse(text) };
      await call('template', callback, { ...subject, template });
      if (isDeepStrictEqual(template.document, JSON.parse(text))) continue;
      throw new SparkleError({
        message: 'a template callback changed the template, which it may only look at or refuse',
        hint: 'make the change in a component, in overrides, or in a layer of a pack',
      });
    }
  }

  /** Runs `before`, the work, and then `after` or `failed`. */
  async around<T>(subject: Subject, work: () => Promise<T>, isFailure?: (result: T) => unknown): Promise<T> {
    let result: T;
    try {
      await this.run('before', subject);
      result = await work();
    } catch (error) {
      // The first failure must not be lost behind a callback's own.
      await this.run('failed', { ...subject, error }).catch((second: unknown) => {
        throw new SparkleError([...problemsOf(error), ...problemsOf(second)], { cause: error });
      });
      throw error;
    }
    const error = isFailure?.(result);
    await (error ? this.run('failed', { ...subject, result, error }) : this.run('after', { ...subject, result }));
    return result;
  }

  private async run(hook: Hook, context: CallbackContext): Promise<void> {
    for (const callback of await this.find(hook, context.command)) await call(hook, callback, context);
  }

  private async find(hook: Hook, command: string): Promise<Callback[]> {
    this.loading ??= this.load();
    const all = await this.loading;
    const keys = new Set([fold(hook), fold(hook + command)]);
    return [...keys].flatMap((key) => all.filter(([name]) => name === key).map(([, callback]) => callback));
  }

  private async load(): Promise<[string, Callback][]> {
    const known = new Set(callbackNames().map(fold));
    const { modules = new ModuleGraph() } = this.configuration;
    const found: [string, Callback][] = [];
    for (const [key, entries] of Object.entries(this.configuration.settings.callbacks ?? {})) {
      for (const entry of entries) {
        if (typeof entry === 'function') {
          found.push([fold(key), entry]);
          continue;
        }
        const file = moduleFile(this.configuration, entry, 'callback');
        const exports = await modules.load(file);
        const named = Object.entries({ ...(isMap(exports.default) && exports.default), ...exports })
          .filter(([name]) => (key === 'require' ? known.has(fold(name)) : fold(name) === fold(key)))
          .map(([name, value]): [string, unknown] => [fold(name), value]);
        const offered = named.length > 0 || key === 'require' ? named : [[fold(key), exports.default]];
        const usable = offered.filter((pair): pair is [string, Callback] => typeof pair[1] === 'function');
        if (usable.length === 0) throw exportsNothing(file, key);
        found.push(...usable);
      }
    }
    return found;
  }
}

/** The problems of any thrown value. It checks the shape, since the error may come from another copy of the library. */
export function problemsOf(error: unknown): readonly Problem[] {
  const problems = (error as { problems?: unknown } | undefined)?.problems;
  return Array.isArray(problems) ? problems : [{ message: messageOf(error), place: placeOfError(error) }];
}

async function call(hook: Hook, callback: Callback, context: CallbackContext): Promise<unknown> {
  try {
    return await callback(context);
  } catch (error) {
    const problems = problemsOf(error).map((problem) => ({ context: `in the '${hook}' callback`, ...problem }));
    throw new SparkleError(problems, { cause: error });
  }
}

function exportsNothing(file: string, key: string): SparkleError {
  const wanted =
    key === 'require' ? 'named like a callback, such as before or afterCreate' : `named ${key}, or a default one`;
  return new SparkleError({
    message: 'this module exports no callback',
    place: { file },
    hint: `export a function ${wanted}`,
  });
}
