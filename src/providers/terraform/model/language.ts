import type { Language } from '../../contract/language.js';
import { accessRules } from './access.js';
import { literals } from './literals.js';
import { outline } from './outline.js';
import { holdsData } from './stateful.js';

/** It has no evaluator, since the driver's plans carry what Terraform itself works out. */
export const language: Language = { outline, ...literals, holdsData, accessRules };
