import type { Language } from '../../contract/language.js';
import { stemOf } from '../../neutral/rehearsing.js';
import { accessRules } from './access.js';
import { evaluateStack } from './evaluated-stack.js';
import { templateFiles } from './files.js';
import { literalsIn } from './literals.js';
import { isStateful, outline } from './outline.js';

export const language: Language = {
  outline,
  literalsIn,
  filesFor: (document, before) => templateFiles(stemOf(before), document),
  evaluate: evaluateStack,
  holdsData: isStateful,
  accessRules,
};
