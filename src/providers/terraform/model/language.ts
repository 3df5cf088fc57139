import type { Language } from '../../contract/language.js';
import { outline } from './outline.js';

/** Nothing saves a Terraform template, so no literal of one has to be rewritten. */
export const language: Language = { outline, literalsIn: () => [], filesFor: (_, { files }) => files };
