export { isExpression, parse, tryParse, unescapeText } from './parse.js';
export { embed, escapeText, print } from './print.js';
export * from './syntax.js';
