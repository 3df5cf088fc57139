import type { Language } from '../../contract/language.js';
import { accessRules } from './access.js';
import { evaluate } from './evaluator/index.js';
import { filesFor, literalsIn } from './literals.js';
import { outline } from './outline.js';
import { isStateful } from './type-table.js';

export const language: Language = { outline, literalsIn, filesFor, evaluate, holdsData: isStateful, accessRules };
