import { toYaml } from '../../../files/print-yaml.js';
import { isMap, type Json, type JsonMap } from '../../../support/values.js';
import { piecesOf, showTag, soleTag } from './text.js';

export const TEXT_MACRO = 'sfn_text';
export const VALUE_MACRO = 'sfn_value';

/**
 * What Jinja renders is then read as YAML 1.1, so every value is written as JSON. `tojson` alone would split a
 * character beyond U+FFFF into halves that YAML does not join, and write 1e21 in a form that YAML takes for text.
 */
export const MACROS = `{#- These write a value so that YAML reads it back unchanged. -#}
{%- macro ${TEXT_MACRO}(value) -%}
  {%- if value is undefined -%}{{ value.fails_here }}{%- endif -%}
  {%- for c in (value if value is string else value | tojson) -%}
    {{ c if c > "\\uffff" else (c | tojson)[1:-1] }}
  {%- endfor -%}
{%- endmacro -%}
{%- macro ${VALUE_MACRO}(value) -%}
  {%- if value is string or value is undefined -%}
    "{{ ${TEXT_MACRO}(value) }}"
  {%- elif value is mapping -%}
    { {% for key in value %}? {{ ${VALUE_MACRO}(key) }} : {{ ${VALUE_MACRO}(value[key]) }}, {% endfor %}}
  {%- elif value is not none and value is iterable -%}
    [{% for item in value %}{{ ${VALUE_MACRO}(item) }}, {% endfor %}]
  {%- elif value | tojson in ["true", "false"] -%}
    {{ value | tojson }}
  {%- else -%}
    {{ value | tojson | replace("e", "e+" if "." in value | tojson else ".0e+") | replace("++", "+") | replace("+-", "-") }}
  {%- endif -%}
{%- endmacro -%}
`;

/** A word that is nowhere in this text, to make placeholders from. */
export function absentWord(text: string): string {
  let word = 'Slot';
  while (text.includes(word)) word += 'Z';
  return word;
}

/**
 * A printed template as a file that Jinja renders into YAML. No YAML writer may touch the inside of a tag, so
 * placeholders are written first, and the tags spliced in.
 */
export function toJinja(content: JsonMap): string {
  const word = absentWord(JSON.stringify(content));
  const held: Json[] = [];
  const hold = (value: Json): string => `${word}${held.push(value) - 1}_`;
  const plain = (value: Json): Json => {
    if (typeof value === 'string') return hasTags(value) ? hold(value) : value;
    if (Array.isArray(value)) return value.some(isStatement) ? hold(value) : value.map(plain);
    if (!isMap(value)) return value;
    // The YAML writer uses another syntax for a long key, so the placeholder must be as long as the key.
    const key = (text: string): string => (hasTags(text) ? hold(text).padEnd(scalar(text).length, '_') : text);
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [key(name), plain(item)]));
  };

  const placeholder = new RegExp(`${word}(\\d+)_+`, 'g');
  const lines = toYaml(plain(content)).split('\n');
  const body = lines
    .map((line) => line.replace(placeholder, (_, index) => flow(held[index] as Json, ' '.repeat(line.search(/[^ -]/)))))
    .join('\n');
  // Jinja drops a file's last line break, which may belong to a value.
  return `${body.includes('{{') ? MACROS : ''}${body}\n`;
}

function hasTags(text: string): boolean {
  return /\{[{%]/.test(text);
}

function isStatement(value: Json): boolean {
  return soleTag(value, 'statement') !== undefined;
}

/** YAML's bracketed style, in which a list is still a list when its statements leave it empty. */
function flow(value: Json, indent: string): string {
  if (typeof value === 'string') return scalar(value);
  if (typeof value !== 'object' || value === null || Object.keys(value).length === 0) return toYaml(value).trimEnd();
  const inner = `${indent}  `;
  const entry = ([key, item]: [string, Json]): string => {
    const name = scalar(key);
    return `${name.length > 1000 ? '? ' : ''}${name}: ${flow(item, inner)},`;
  };
  const lines = Array.isArray(value)
    ? value.map((item) => (isStatement(item) ? item : `${flow(item, inner)},`))
    : Object.entries(value).map(entry);
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  return [open, ...lines.map((line) => `${inner}  ${line}`), `${inner}${close}`].join('\n');
}

function scalar(jinja: string): string {
  const whole = soleTag(jinja, 'expression');
  if (whole) return `{{ ${VALUE_MACRO}(${whole.code}) }}`;
  const pieces = piecesOf(jinja).map((piece) => {
    if (typeof piece === 'string') return withinQuotes(piece);
    return piece.kind === 'expression' ? `{{ ${TEXT_MACRO}(${piece.code}) }}` : showTag(piece);
  });
  return `"${pieces.join('')}"`;
}

/** Text for the inside of YAML's double quotes, where YAML's own escape hides a brace from Jinja. */
function withinQuotes(text: string): string {
  // A leading space makes the writer choose double quotes.
  return toYaml(` ${text}`)
    .slice(2, -2)
    .replace(/\{(?=[{%#]|$)/g, '\\x7b');
}
