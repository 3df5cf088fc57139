import type { CompileResult } from '../compiler/compile.js';
import type { Settings } from './settings.js';

export const HOOKS = ['afterConfig', 'template', 'before', 'after', 'failed'] as const;
export type Hook = (typeof HOOKS)[number];

export const STACK_COMMANDS = [
  'create',
  'update',
  'plan',
  'realize',
  'diff',
  'destroy',
  'deploy',
  'drift',
  'recover',
  'package',
  'list',
  'describe',
  'events',
  'logs',
  'export',
] as const;
export type StackCommand = (typeof STACK_COMMANDS)[number];

export const TEMPLATE_COMMANDS = ['print', 'validate', 'lint', 'trace', 'graph'] as const;

/** What a callback is told. Plans and results have their secrets masked; `settings` are as they were written. */
export interface CallbackContext {
  /** Such as `create`. Within `deploy`, each stack is a `create` or an `update` too. */
  readonly command: string;
  readonly stack?: string;
  readonly location?: string;
  /** For `afterConfig`, which may change them in place or return more. */
  readonly settings?: Settings;
  /** For `template`, which may look at it and refuse it. */
  readonly template?: Pick<CompileResult, 'name' | 'provider' | 'document'>;
  /** For `after`: what the library's method of that name gives. */
  readonly result?: unknown;
  /** For `failed`. */
  readonly error?: unknown;
}

/**
 * Runs at one point of a command. It stops the command by throwing.
 *
 * @example
 * const afterCreate: Callback = ({ stack, location }) => console.error(`${stack} is up in ${location}`);
 */
export type Callback = (context: CallbackContext) => unknown;

/** A function, or the path or name of a module that exports one. */
export type CallbackEntry = Callback | string;

/** Every key of `callbacks`, less `require`: a hook for all commands, or for one. */
export function callbackNames(): string[] {
  return HOOKS.flatMap((hook) => {
    const early = hook === 'afterConfig' || hook === 'template';
    const commands = early ? [...STACK_COMMANDS, ...TEMPLATE_COMMANDS] : STACK_COMMANDS;
    return [hook, ...commands.map((command) => hook + command.charAt(0).toUpperCase() + command.slice(1))];
  });
}
