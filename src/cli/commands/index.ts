import type { Commands } from '../command.js';
import { INSPECT_COMMANDS } from './inspect-commands.js';
import { STACK_COMMANDS } from './stack-commands.js';

export const COMMANDS: Commands = {
  init: () => import('./init.js'),
  add: () => import('./add.js'),
  print: () => import('./print.js'),
  ...INSPECT_COMMANDS,
  ...STACK_COMMANDS,
  convert: () => import('./convert.js'),
  completion: () => import('./completion.js'),
};
