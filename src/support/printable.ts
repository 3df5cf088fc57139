import { unicodeEscape } from './escapes.js';

/**
 * The characters that make text look other than it is: controls that drive a terminal (but for a tab and a newline),
 * those that reorder text, such as U+202E, and invisible ones. The joiners that scripts and emoji need are not among them.
 */
const DECEPTIVE =
  // biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is its purpose
  /[\0-\x08\x0b-\x1f\x7f-\x9f\u061c\u180e\u200b\u200e\u200f\u2028-\u202e\u2060-\u206f\ufeff\ufff9-\ufffb]|\udb40[\udc00-\udc7f]/g;

/** Text from a template or a cloud, for a terminal or for Markdown, with those characters spelled out. */
export function printable(text: string): string {
  return text.replace(DECEPTIVE, (found) => escaped(found).replace(/^\\u00/, '\\x'));
}

/** The same for the text of JSON, whose value it keeps. */
export function printableJson(json: string): string {
  return json.replace(DECEPTIVE, escaped);
}

function escaped(character: string): string {
  return character.split('').map(unicodeEscape).join('');
}
